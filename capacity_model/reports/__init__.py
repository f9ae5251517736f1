"""The Excel downloads."""
