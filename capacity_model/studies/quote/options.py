"""How closely a quote plans, unless told otherwise. Apart, so that `--help` loads no pandas."""

from capacity_model.plan import SolveOptions, Unstated

# A quote is many solves, so each gets a wider gap.
QUOTE_OPTIONS = SolveOptions(gap=Unstated(0.008), time_limit=Unstated(30))
