"""Tables and sentences about one plan."""
