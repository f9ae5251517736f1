"""One cell at a time: a sheet's cells, and the dates, numbers and values typed in them."""
