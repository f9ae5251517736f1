"""What a sweep is asked for."""

import re
from math import inf, nan

from capacity_model.plan import SolveOptions

# Many plans are wanted soon, so each gets less care than a single plan does.
SWEEP_OPTIONS = SolveOptions(usual_gap=0.007, usual_time_limit=12)
MOST_GAMMAS = 200


def gamma_label(gamma: float) -> str:
    """As it was typed: "5" or "0.25"."""
    return f"{gamma:.12g}"


def read_gammas(text: str) -> list[float]:
    """A typed list such as "0, 0.5, 5", in rising order. Raises ValueError with the cure."""
    gammas = set()
    for word in filter(None, re.split(r"[,;\s]+", text)):
        try:
            gamma = float(word)
        except ValueError:
            gamma = nan
        if not 0 <= gamma < inf:
            raise ValueError(f"Gamma is a number from 0 up, not {word!r}. Write a list: 0, 0.5, 5.")
        gammas.add(abs(float(gamma_label(gamma))))  # so that no two values read the same
    if not 1 <= len(gammas) <= MOST_GAMMAS:
        raise ValueError(f"Give from 1 to {MOST_GAMMAS} values of Gamma, such as 0, 0.5, 5.")
    return sorted(gammas)
