"""What has changed as one table, as a section of the meeting report, and as JSON."""

from typing import Any

import pandas as pd

from capacity_model.plant import Plant
from capacity_model.plant.periods import period_label
from capacity_model.reports.documents.document import Note, Section
from capacity_model.reports.results.dates import end_in_words
from capacity_model.studies.keep_plan.findings import Changes
from capacity_model.studies.keep_plan.solving import Kept
from capacity_model.studies.keep_plan.words import changes_in_words, move_in_words, price_in_words


def changes_table(changes: Changes) -> pd.DataFrame:
    def label(period: int) -> str:
        dated = changes.settings.first_period is not None
        return period_label(changes.settings, period) if dated else f"period {period}"

    rows = [
        (f"Finish of {order}", *(end_in_words(changes.settings, p) for p in pair))
        for order, pair in changes.finishes.items()
    ]
    rows += [(order, "not planned", "planned") for order in changes.added]
    rows += [(order, "planned", "not planned") for order in changes.dropped]
    rows += [
        (f"{centre} in {label(period)}", *map(move_in_words, pair))
        for (centre, period), pair in changes.moves.items()
    ]
    rows += [(f"{part} of {order}", "not bought", "bought") for order, part in changes.now_bought]
    rows += [(f"{part} of {order}", "bought", "made") for order, part in changes.now_made]
    return pd.DataFrame(rows, columns=["What", "Was", "Is now"])


def changes_section(title: str, plant: Plant, changes: Changes, kept: Kept | None) -> Section:
    price = kept and Note(price_in_words(plant, kept))
    return Section(title, [*changes_in_words(changes), price, changes_table(changes)])


def as_json(changes: Changes, kept: Kept) -> dict[str, Any]:
    return {
        "price": kept.price,
        "cheapest_objective": kept.cheapest.objective,
        "hours_moved": changes.hours_moved,
        "finishes": [
            {"order": order, "was": was, "now": now}
            for order, (was, now) in changes.finishes.items()
        ],
        "hires": [
            {"work_centre": centre, "period": period, "was": was, "now": now}
            for (centre, period), (was, now) in changes.moves.items()
        ],
        "now_bought": [{"order": order, "part": part} for order, part in changes.now_bought],
        "now_made": [{"order": order, "part": part} for order, part in changes.now_made],
    }
