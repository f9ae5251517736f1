"""The Robustness page: one plan's risk, and the sweep."""
