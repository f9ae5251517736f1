"""The SQLite file, its backups, and its tables, each read and written in one place."""
