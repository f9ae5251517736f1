"""The Compare page: which scenarios are set side by side."""
