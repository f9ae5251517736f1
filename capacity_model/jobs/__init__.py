"""Worker processes and background jobs. They know nothing of plants."""
