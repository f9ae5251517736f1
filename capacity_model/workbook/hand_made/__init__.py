"""Checking a plant that a program has built or changed, before it is planned."""
