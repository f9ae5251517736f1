"""The Scenarios page: the list, uploads, the plan of record and closing a period."""
