"""What it would take to put one late order on time."""
