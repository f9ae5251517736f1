"""Importing an export: matching it to the plant, and seeing what would change."""
