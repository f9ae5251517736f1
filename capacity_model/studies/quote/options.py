"""How closely a quote plans, unless told otherwise."""

from capacity_model.plan import SolveOptions

# A quote is many solves, so each gets a wider gap.
QUOTE_OPTIONS = SolveOptions(usual_gap=0.008, usual_time_limit=30)
