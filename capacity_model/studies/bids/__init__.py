"""Whom to hire before it is known which bids are won."""
