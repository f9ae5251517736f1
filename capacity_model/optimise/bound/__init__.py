"""The lower bound, by branch and price."""
