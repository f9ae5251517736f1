"""What can be learnt from plans: tables, comparisons, risk, sweeps and quotes."""
