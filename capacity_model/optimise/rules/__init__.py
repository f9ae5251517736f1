"""The rules in Pyomo, the plant as the solver sees it, and their compilation to HiGHS."""
