"""The Schedule page: the work lists, and locking an order."""
