"""The Data page: the plant's tables, to read and to edit."""
