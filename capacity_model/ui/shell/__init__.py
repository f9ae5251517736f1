"""What every page has: the menu, the sidebar, the session, and its empty and busy states."""
