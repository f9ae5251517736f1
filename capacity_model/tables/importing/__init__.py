"""Another system's export, its columns matched to ours, merged into a plant."""
