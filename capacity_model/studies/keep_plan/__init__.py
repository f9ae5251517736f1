"""What is the least that must change in the plan in force, and what has changed?"""
