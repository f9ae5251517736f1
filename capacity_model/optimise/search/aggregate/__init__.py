"""The quick search: one small LP over all walks together, and a dive to whole numbers."""
