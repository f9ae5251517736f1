"""Who may see a store, and who may change it."""
