"""The cheapest way through an order's work at given prices."""
