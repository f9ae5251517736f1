"""The workbook: its schema, and reading and writing it."""
