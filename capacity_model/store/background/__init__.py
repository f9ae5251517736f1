"""Each plan or study as a background job that saves what it finds in the store."""
