"""Windows, choices and headcounts for whole orders, by simulated annealing."""
