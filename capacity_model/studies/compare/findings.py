"""Plans side by side against a baseline, and how much of each difference is proven.

The first of a list of alternatives is the baseline.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

from capacity_model.plan import Plan, Result
from capacity_model.plan.finishes import may_run_late
from capacity_model.plan.run_out import advised_workforce
from capacity_model.plant import Plant, Settings
from capacity_model.plant.demand import optional_orders
from capacity_model.plant.periods import period_containing
from capacity_model.reports.results.costs import components_in, cost_components
from capacity_model.reports.results.differences import differences
from capacity_model.reports.results.headlines import peak_headcount
from capacity_model.reports.results.lateness import when_label
from capacity_model.reports.results.loads import load_table
from capacity_model.reports.results.orders import earnings
from capacity_model.reports.results.proof import money_gap
from capacity_model.reports.results.timeline import order_timings, standing
from capacity_model.studies.proven_range import ProvenRange
from capacity_model.studies.strictness import only_stricter
from capacity_model.wording import money, number

FEWEST, MOST = 2, 6  # how many alternatives one comparison holds
_LUCK = 0.1  # of a difference
PEOPLE_ROWS = ("Peak headcount", "People hired", "People let go")  # may be fractional
# What is set side by side over time: a title, the column of the load table, and its unit.
TIMELINES = (
    ("Workload", "Load", "Hours"),
    ("Headcount", "Employees", "Employees"),
    ("Overtime", "Overtime", "Hours"),
)


@dataclass(frozen=True)
class Alternative:
    name: str
    plant: Plant
    result: Result | None = None
    on_offer: bool = False  # the plan is one that its scenario has not taken

    @property
    def plan(self) -> Plan | None:
        return None if self.result is None else self.result.plan

    @property
    def overdue_finishes(self) -> tuple[int, ...]:
        return () if self.plan is None else self.plan.overdue_finishes


@dataclass(frozen=True, kw_only=True)
class Contrast(ProvenRange):
    """An alternative less the baseline.

    Where a plan may decline orders its cost alone says little, and the `measure` is profit.
    With the best possible plans the measure differs by between `low` and `high`.
    """

    total_cost: float
    revenue: float
    measure: Literal["total_cost", "profit"]
    low: float
    high: float
    rules: Literal["stricter", "looser"] | None = None  # where nothing else differs

    @property
    def change(self) -> float:
        """The plans' difference in the measure, kept to the side that `rules` proves."""
        change = self.profit if self.measure == "profit" else self.total_cost
        return min(max(change, self.low), self.high) if self.rules else change

    @property
    def undetected(self) -> bool:
        """The plans show no difference that counts, without proving that there is none."""
        return not round(self.change) and (not self.exact or bool(round(self.luck)))

    @property
    def luck(self) -> float:
        """By how much the plans differ in the direction that `rules` rules out."""
        return abs(self.change - (self.profit if self.measure == "profit" else self.total_cost))

    @property
    def profit(self) -> float:
        return self.revenue - self.total_cost


def contrast(baseline: Alternative, other: Alternative) -> Contrast | None:
    """None unless both have a plan."""
    if baseline.plan is None or other.plan is None:
        return None
    old, new = baseline.plan, other.plan
    total_cost = new.total_cost - old.total_cost
    revenue = _revenue(other.plant, new) - _revenue(baseline.plant, old)
    by_profit = optional_orders(baseline.plant) or optional_orders(other.plant)

    def measured(objectives: float) -> float:
        """Profit is a constant less the objective. Rounding error must not prove a difference."""
        beyond_the_plans = objectives - (new.objective - old.objective)
        return round(revenue - total_cost - beyond_the_plans if by_profit else objectives, 4)

    least, most = _bound(other) - old.objective, new.objective - _bound(baseline)
    # A restriction can save money only by making an overdue order wait.
    alike = old.overdue_finishes == new.overdue_finishes
    stricter = alike and only_stricter(other.plant, baseline.plant)
    looser = alike and only_stricter(baseline.plant, other.plant)
    if stricter:
        least, most = max(least, 0.0), max(most, 0.0)
    if looser:
        least, most = min(least, 0.0), min(most, 0.0)
    ends = [measured(least), measured(most)]
    return Contrast(
        total_cost=total_cost,
        revenue=revenue,
        measure="profit" if by_profit else "total_cost",
        low=min(ends),
        high=max(ends),
        rules="stricter" if stricter else "looser" if looser else None,
    )


def fairly(own: Sequence[Alternative], best: Sequence[Alternative]) -> Sequence[Alternative]:
    """The scenarios' own plans, unless a difference between them is largely one plan's luck."""

    def misleads(at: int) -> bool:
        shown, fair = contrast(own[0], own[at]), contrast(best[0], best[at])
        if shown is None or fair is None or own[0].plant == own[at].plant:
            return False
        return shown.luck > 0.5 or abs(shown.change - fair.change) > _LUCK * abs(fair.change)

    return best if any(map(misleads, range(1, len(own)))) else own


def with_plans(alternatives: Sequence[Alternative]) -> list[tuple[Alternative, Plan]]:
    return [(one, one.plan) for one in alternatives if one.plan is not None]


def cost_table(alternatives: Sequence[Alternative]) -> pd.DataFrame:
    """Money by row and planned alternative by column."""
    planned = with_plans(alternatives)
    earned = [earnings(one.plant, plan) for one, plan in planned]
    all_priced = all(each and each.profit is not None for each in earned)
    declining = any(plan.declined for _, plan in planned)
    costs = [cost_components(one.plant, plan) for one, plan in planned]
    components = dict.fromkeys(components_in({name for each in costs for name in each}), 0.0)
    columns = {}
    for (one, plan), own in zip(planned, costs, strict=True):
        column = components | own | {"Total cost": plan.total_cost}
        if declining:
            column["Prices of declined orders"] = plan.objective - plan.total_cost
        if any(earned):
            column["Revenue"] = _revenue(one.plant, plan)
        if all_priced:
            column["Profit"] = column["Revenue"] - plan.total_cost
        columns[one.name] = column
    return pd.DataFrame(columns)


def measure_table(alternatives: Sequence[Alternative]) -> pd.DataFrame:
    """People, hours and parts by row, and planned alternative by column."""
    can_be_late = any(may_run_late(one.plant) for one in alternatives)
    return pd.DataFrame(
        {
            one.name: {
                "Peak headcount": peak_headcount(plan),
                "People hired": sum(row.hired for row in plan.workforce),
                "People let go": sum(row.fired for row in advised_workforce(one.plant, plan)),
                "Hours of orders made": sum(work.hours for work in plan.schedule),
                "Overtime hours": sum(row.overtime_hours for row in plan.workforce),
                "Parts bought": len(plan.subcontracted),
                "Orders declined": len(plan.declined),
                **(_lateness(plan) if can_be_late else {}),
            }
            for one, plan in with_plans(alternatives)
        }
    )


def side_by_side(alternatives: Sequence[Alternative]) -> pd.DataFrame:
    """Costs, gaps and measures as text, each with its difference from the first plan's."""

    def worded(row: pd.Series) -> list[str]:
        first, *others = row
        shown = number if row.name in PEOPLE_ROWS else money
        return [shown(first), *(_with_change(shown, value, value - first) for value in others)]

    costs, measures = cost_table(alternatives), measure_table(alternatives)
    planned = [one for one, _ in with_plans(alternatives)]
    contrasts = filter(None, (contrast(planned[0], other) for other in planned[1:]))
    certainties = [
        "luck" if round(found.luck) else "too close to call" if found.within_gap else "proven"
        for found in contrasts
    ]
    rows = [
        *([name, *worded(row)] for name, row in costs.iterrows()),
        ["Proven gap", *(money_gap(one.plant, one.result) for one in planned)],
        ["The difference is", "", *certainties],
        *([name, *worded(row)] for name, row in measures.iterrows()),
    ]
    return pd.DataFrame(rows, columns=["", *costs.columns])


def bought_table(alternatives: Sequence[Alternative]) -> pd.DataFrame:
    """The price of each part that any plan buys, or a blank where a plan does not."""
    return pd.DataFrame(
        {
            one.name: pd.Series(
                {f"{part.order}, {part.part}": part.price for part in plan.subcontracted},
                dtype=float,
            )
            for one, plan in with_plans(alternatives)
        }
    )


def finishes_table(alternatives: Sequence[Alternative]) -> pd.DataFrame:
    """When each order finishes, by planned alternative, and how that stands to its due date."""

    def finishes(plant: Plant, plan: Plan) -> Iterator[tuple[str, str]]:
        for each in order_timings(plant, plan):
            words = standing(plant.settings, each)
            if each.finish is not None:
                due = when_label(plant.settings, each.due)
                words = f"{when_label(plant.settings, each.finish)} (due {due}): {words.lower()}"
            yield each.name, words

    columns = {one.name: dict(finishes(one.plant, plan)) for one, plan in with_plans(alternatives)}
    return pd.DataFrame(columns, dtype=object).fillna("Left out")


def input_table(alternatives: Sequence[Alternative]) -> pd.DataFrame:
    baseline, *others = alternatives
    return pd.DataFrame(
        [
            (other.name, found.sheet, str(found))
            for other in others
            for found in differences(baseline.plant, other.plant)
        ],
        columns=["Scenario", "Sheet", "Difference from the baseline"],
    )


def shared_periods(plants: Sequence[Plant]) -> tuple[Settings, list[int]]:
    """One horizon that holds them all, and how many periods into it each plant starts.

    Plants line up by date where all have dates and one length of period, and else by number.
    """
    settings = [plant.settings for plant in plants]
    starts = [one.first_period for one in settings if one.first_period is not None]
    if len(starts) == len(settings) and len({one.period_length for one in settings}) == 1:
        shared = replace(settings[0], first_period=min(starts))
        offsets = [period_containing(shared, start) - 1 for start in starts]
    else:
        shared, offsets = replace(settings[0], first_period=None), [0] * len(settings)
    last = max(offset + one.periods for offset, one in zip(offsets, settings, strict=True))
    return replace(shared, periods=last), offsets


class Timelines:
    """The planned alternatives' hours and people on one shared horizon, `settings`."""

    def __init__(self, alternatives: Sequence[Alternative]) -> None:
        planned = with_plans(alternatives)
        self.settings, offsets = shared_periods([one.plant for one, _ in planned])
        self.work_centres = list(
            dict.fromkeys(centre.name for one, _ in planned for centre in one.plant.work_centres)
        )
        self._loads = {}
        for (one, plan), offset in zip(planned, offsets, strict=True):
            loads = load_table(one.plant, plan)
            self._loads[one.name] = loads.assign(Period=loads["Period"] + offset)

    def of(self, column: str, work_centre: str | None = None) -> pd.DataFrame:
        """A column of the load tables: periods down, alternatives across, blank outside a plan."""
        lines = {}
        for name, loads in self._loads.items():
            rows = loads if work_centre is None else loads[loads["Work centre"] == work_centre]
            lines[name] = rows.groupby("Period")[column].sum()
        return pd.DataFrame(lines, index=range(1, self.settings.periods + 1), dtype=float)


def _lateness(plan: Plan) -> dict[str, int]:
    periods = sum(row.periods_late for row in plan.late)
    return {"Orders late": len(plan.late), "Periods late, in all": periods}


def _with_change(shown: Callable[[float], str], value: float, change: float) -> str:
    size = shown(abs(change))
    return shown(value) if size == "0" else f"{shown(value)} ({'+' if change > 0 else '−'}{size})"


def _bound(alternative: Alternative) -> float:
    """No cost is negative, so 0 is proven even where the solver proved nothing."""
    return (alternative.result and alternative.result.lower_bound) or 0.0


def _revenue(plant: Plant, plan: Plan) -> float:
    earned = earnings(plant, plan)
    return earned.revenue if earned else 0.0
