"""The plan nearest to the one in force, among those that cost little more than the cheapest."""
