"""What does safety against long jobs cost?"""
