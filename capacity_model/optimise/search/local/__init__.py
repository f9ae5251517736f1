"""The exact search: one move at a time, in an LP where every rule holds."""
