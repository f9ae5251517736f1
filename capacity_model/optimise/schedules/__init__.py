"""One part or order with the plant to itself: its valid and its cheapest schedules."""
