"""The Quote page: the order that is asked about, its answer, and the best proposals."""
