"""The larger pieces of single pages."""
