"""From cells to a plant: the table on each sheet, its rows, and every check on them."""
