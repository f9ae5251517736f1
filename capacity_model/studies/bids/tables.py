"""The outlook as tables to read."""

import pandas as pd

from capacity_model.plant import Plant
from capacity_model.reports.results.headlines import peak_headcount
from capacity_model.studies.bids import words
from capacity_model.studies.bids.findings import Future, Outlook, swings
from capacity_model.studies.bids.futures import chances_of, open_bids
from capacity_model.wording import hours, listed, money, number

ADVICE = "The advice"


def rules_table(plant: Plant, outlook: Outlook) -> pd.DataFrame:
    rows = [
        (
            f"Staff for {words.RULES[rule.rule]}",
            "" if rule.now is None else words.moves_in_words(plant, rule.now),
            "" if rule.now is None else words.chance(rule.no_plan),
            words.saving(plant, outlook, rule),
        )
        for rule in outlook.rules
    ]
    if rows and outlook.now is not None:
        own = words.moves_in_words(plant, outlook.now)
        rows.insert(0, (ADVICE, own, words.chance(outlook.no_plan), "–"))
    return pd.DataFrame(rows, columns=["Policy", "People now", "No plan", "The advice saves"])


def swings_table(plant: Plant, outlook: Outlook) -> pd.DataFrame:
    chances, work = chances_of(plant), open_bids(plant)
    rows = [
        (
            swing.bid,
            words.chance(chances[swing.bid]),
            hours(work[swing.bid]),
            money(swing.cost, plant.settings.currency, signed=True),
            f"{swing.people:+z.1f}",
            f"{sum(swing.peaks):+z.1f}",
            f"{swing.no_plan * 100:+z.0f} points",
        )
        for swing in swings(plant, outlook)
    ]
    columns = [
        "Bid",
        "Win chance",
        "Work",
        "Cost if won",
        "People on average",
        "At the peak",
        "No plan",
    ]
    table = pd.DataFrame(rows, columns=columns)
    return table if outlook.without_plan else table.drop(columns="No plan")


def futures_table(plant: Plant, outlook: Outlook) -> pd.DataFrame:
    def outcome(future: Future) -> tuple[str, str, str]:
        if (plan := future.plan) is None:
            return "No plan" if future.result else "Not planned yet", "", ""
        cost = money(plan.total_cost, plant.settings.currency)
        late = listed((order.order for order in plan.late), 3)
        return cost, number(peak_headcount(plan)), late

    rows = [
        (words.future_name(plant, future, 8), words.chance(future.weight), *outcome(future))
        for future in outlook.futures
    ]
    table = pd.DataFrame(rows, columns=["Future", "Weight", "Cost", "Peak headcount", "Late"])
    return table if outlook.late else table.drop(columns="Late")
