"""The editable tables and fields of Data and Decisions."""
