"""Walks, choices and whole people, one move at a time, in an LP where every rule holds."""
