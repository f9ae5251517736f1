"""The data folder: the SQLite file, its history and backups, and who serves and may open it."""
