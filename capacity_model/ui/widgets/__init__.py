"""Small things that know nothing of plants: safe text, lazy tabs, and the address."""
