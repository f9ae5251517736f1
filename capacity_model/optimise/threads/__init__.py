"""One solve: a prover and a finder side by side, until a rule says stop."""
