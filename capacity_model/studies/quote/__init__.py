"""Can we take this order, by when, and at what cost?"""
