"""What would help a plan that has late orders or much overtime."""
