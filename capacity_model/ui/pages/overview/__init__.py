"""The Overview page: what the plan earns."""
