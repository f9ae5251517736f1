"""The parts of the Bids page."""
