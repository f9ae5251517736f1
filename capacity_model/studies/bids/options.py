"""What the bids study is asked for."""

from capacity_model.plan import SolveOptions

# Each future is planned several times, so each plan gets less care than a single one does.
BIDS_OPTIONS = SolveOptions(usual_gap=0.007, usual_time_limit=10)
FEW_FUTURES = 32  # up to this many, every one is planned
SAMPLED_FUTURES = 20  # so that a chance in steps of 5% is met exactly
MOST_FUTURES = 1024
