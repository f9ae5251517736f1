"""The downloads: Excel workbooks, and the meeting report."""
