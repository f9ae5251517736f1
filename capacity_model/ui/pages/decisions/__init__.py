"""The Decisions board: the levers, and what they do to the plan, on one screen."""
