"""A plan's overload risk as words and tables."""

import pandas as pd

from capacity_model.plant import Plant
from capacity_model.plant.periods import periods_in_words
from capacity_model.reports.results.risk import Distribution, Risk

MEANINGS: dict[Distribution, str] = {
    "uniform": "Estimates are right on average: each job is anywhere between its deviation short "
    "and its deviation long.",
    "normal": "A stress test: jobs run long by their whole deviation on average, and half of them "
    "by more.",
    "lognormal": "A stress test with a long tail: every job runs long, by its whole deviation on "
    "average, and a few by far more.",
}


def chance(probability: float) -> str:
    """Never rounded to impossible or to certain: "0%", "0.04%", "12.5%" or "99.97%"."""
    if probability in (0, 1):
        return f"{probability:.0%}"
    if 0.001 <= probability <= 0.999:
        return f"{probability:.1%}"
    return f"{min(max(probability, 0.0001), 0.9999):.2%}"


def interval_in_words(risk: Risk) -> str:
    if not risk.possible:
        return "it holds even if every job runs its longest"
    low, high = risk.interval
    return f"95% confidence: {chance(low)} to {chance(high)}"


def risk_headline(plant: Plant, risk: Risk) -> str:
    when = periods_in_words(plant.settings, {slot.period for slot in risk.slots})
    if not risk.possible:
        return f"No work centre can be overloaded in {when}, even if every job runs its longest."
    headline = (
        f"The chance that jobs running long overload a work centre in {when} is "
        f"{chance(risk.probability)} ({interval_in_words(risk)})."
    )
    worst = max(risk.slots, key=lambda slot: slot.probability)
    if len(risk.slots) == 1 or not worst.probability:
        return headline
    at = periods_in_words(plant.settings, [worst.period])
    return f"{headline} Most at risk is {worst.work_centre} in {at}: {chance(worst.probability)}."


def any_against_mean(risk: Risk, plan_name: str) -> str:
    """Why the chance of any overload is so far above the mean, in one plan's own figures."""
    places = len(risk.slots)
    return (
        f"Each work centre in each fixed period can go over: {places:,} places in all. At "
        f"{plan_name}, {risk.mean_probability * places:,.2f} of them do in an average run, so "
        f"the average is {chance(risk.mean_probability)}. “Any overload” takes only one, and "
        f"happens in {chance(risk.probability)} of the runs."
    )


def slot_table(risk: Risk) -> pd.DataFrame:
    return pd.DataFrame(
        [(s.work_centre, s.period, s.probability, s.hours_over) for s in risk.slots],
        columns=["Work centre", "Period", "Chance of overload", "Expected hours over"],
    )


def contribution_table(risk: Risk) -> pd.DataFrame:
    total = risk.hours_over
    return pd.DataFrame(
        [
            (each.order, each.part, each.work_centre, each.hours_over, each.hours_over / total)
            for each in risk.contributions
        ],
        columns=["Order", "Part", "Work centre", "Expected hours over", "Share"],
    )
