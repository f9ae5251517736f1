"""The Pyomo model and the methods that solve it with HiGHS."""
