"""Which plan is better, and why?"""
