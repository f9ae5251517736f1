"""Speed and memory, measured. `python -m benchmarks` runs the solver's."""
