"""Saved scenarios and the background jobs that plan them."""
