"""The Overview page: what is late, and what the plan earns."""
