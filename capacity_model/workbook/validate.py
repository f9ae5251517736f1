"""What cannot be true of a plant, though each cell alone is fine.

A plant that is merely too busy passes: the solver explains that, and offers repairs.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from capacity_model.demand import given
from capacity_model.plant import Settings
from capacity_model.workbook import limits
from capacity_model.workbook.faults import Findings, quoted, shown
from capacity_model.workbook.records import Record
from capacity_model.workbook.references import Book


def validate(book: Book, settings: Settings | None, findings: Findings) -> None:
    """`settings` is None where they are faulty; what depends on them is then left unchecked."""
    plant = _Index.of(book)
    _check_periods(book, settings)
    for centre in book.get("work_centres", []):
        _check_ranges(centre, centre)
    for order in book.get("orders", []):
        _check_order(order, plant, "activities" in book)
    for part in book.get("order_parts", []):
        _check_part(part, plant)
    for activity in book.get("activities", []):
        _check_activity(activity, plant)
    for entry in book.get("calendar", []):
        _check_calendar(entry, plant, settings)
    _check_cadences(book.get("milestones", []))
    _check_size(book, plant, findings)


@dataclass(frozen=True)
class _Index:
    centres: dict[str, Record]
    orders: dict[str, Record]
    standard_parts: dict[tuple[str, str], Record]
    orders_with_activities: set[str]

    @classmethod
    def of(cls, book: Book) -> "_Index":
        return cls(
            {row["name"]: row for row in book.get("work_centres", []) if row["name"]},
            {row["name"]: row for row in book.get("orders", []) if row["name"]},
            {(row["product"], row["part"]): row for row in book.get("products", [])},
            {row["order"] for row in book.get("activities", [])},
        )

    def standard_part(self, row: Record) -> Record | None:
        order = self.orders.get(row["order"])
        return self.standard_parts.get((order["product"], row["part"])) if order else None

    def knows_product(self, row: Record) -> bool:
        return row["order"] in self.orders and "product" in self.orders[row["order"]].values


def _check_periods(book: Book, settings: Settings | None) -> None:
    for records in book.values():
        for row in records:
            if row["release"] is not None and row["release"] < 1:
                row.values["release"] = 1
                row.notice("release", "The release is before period 1, and counts as period 1.")
            for field in ("deadline", "period"):
                if row[field] is not None:
                    _check_in_horizon(row, field, settings)


def _check_in_horizon(row: Record, field: str, settings: Settings | None) -> None:
    period = row[field]
    what = "The deadline is" if field == "deadline" else "This is"
    if period < 1:
        row.fault(field, f"{what} before period 1.", "Move it into the horizon, or delete it.")
    elif settings and period > settings.periods:
        row.fault(
            field,
            f"{what} in period {shown(float(period))}, past the horizon of {settings.periods}.",
            f"Set Periods to {period} or more in Settings, or move it earlier."
            if period <= limits.MOST_PERIODS
            else "Type a period's number; if it is a date, format the cell as one.",
        )
    else:
        return
    del row.values[field]


def _check_order(order: Record, plant: _Index, activities_read: bool) -> None:
    if None not in (order["release"], order["deadline"]) and order["release"] > order["deadline"]:
        order.fault(
            "deadline",
            f"The deadline (period {order['deadline']}) is before the release "
            f"(period {shown(order['release'])}).",
            "Correct one of them.",
        )
        del order.values["release"]
    if order["include"] == "auto" and _blank(order, "price"):
        order.fault(
            "price" if "price" in order.columns else "include",
            "Include is auto, but the order has no Price to weigh against its cost.",
            "Give it a Price, or set Include to yes or no.",
        )
    idle = _blank(order, "product") and order["name"] not in plant.orders_with_activities
    if idle and order["name"] and activities_read:
        order.notice(
            "product",
            f"The order {quoted(order['name'])} has no work.",
            "Give it a Product, or rows in Activities.",
        )


def _check_part(part: Record, plant: _Index) -> None:
    order = plant.orders.get(part["order"])
    if order and order["release"] and order["deadline"]:
        release = max(order["release"], part["release"] or 1)
        deadline = min(order["deadline"], part["deadline"] or order["deadline"])
        if release > deadline:
            part.fault(
                "release" if release == part["release"] else "deadline",
                f"The part has no period to be made in: within its order's periods "
                f"{order['release']} to {order['deadline']}, it would start in {shown(release)} "
                f"and end in {deadline}.",
                "Correct the part's Release or Deadline, or the order's.",
            )
    standard = plant.standard_part(part)
    unpriced = all(_blank(row, "subcontract_price") for row in (part, standard) if row)
    if part["subcontract"] == "always" and unpriced and plant.knows_product(part):
        part.fault(
            "subcontract",
            "The part must always be bought, but has no Subcontract price.",
            "Give it a price here or in Products.",
        )


def _check_activity(activity: Record, plant: _Index) -> None:
    if centre := plant.centres.get(activity["work_centre"]):
        _check_ranges(activity, centre)
        standard = plant.standard_part(activity)
        inherited = standard is not None and centre["name"] in standard.by_centre
        if _blank(activity, "hours") and not inherited and plant.knows_product(activity):
            activity.fault(
                "hours",
                "Hours is blank, and the order's product has none for this part and work centre.",
                "Type the hours, or 0 for no activity.",
            )


def _check_calendar(entry: Record, plant: _Index, settings: Settings | None) -> None:
    if centre := plant.centres.get(entry["work_centre"]):
        _check_ranges(entry, centre)
    if not (settings and entry["period"]):
        return
    fixed = entry["period"] <= settings.fixed_capacity_periods
    idle = ("Min employees", "Max employees") if fixed else ("Employees", "Gamma")
    for name in idle:
        field = name.lower().replace(" ", "_")
        if entry[field] is not None:
            entry.notice(
                field,
                f"{name} has no effect {'in' if fixed else 'after'} the fixed capacity periods.",
                {"Employees": "Use Min employees and Max employees.", "Gamma": ""}.get(
                    name, "Use Employees for an agreed headcount."
                ),
            )


def _check_ranges(row: Record, centre: Record) -> None:
    """A row's minimum and maximum, each its own or else its work centre's."""
    if row["max_intensity"] == 0:
        row.fault("max_intensity", "Max intensity is 0, so no work can be done.", "Raise it.")
        return
    for what in ("intensity", "employees"):
        low, high = f"min_{what}", f"max_{what}"
        own = [field for field in (low, high) if row[field] is not None]
        if not own or not {low, high} <= row.values.keys():
            continue
        least, most = given(row[low], centre[low]), given(row[high], centre[high])
        if least is not None and most is not None and least > most:
            row.fault(
                own[0],
                f"Min {what} ({shown(least)}) is above Max {what} ({shown(most)})"
                f"{'' if len(own) == 2 else ', counting the one in Work centres'}.",
                "Lower the minimum or raise the maximum.",
            )


def _check_cadences(milestones: list[Record]) -> None:
    cadences = defaultdict(list)
    for row in milestones:
        cadences[row["cadence"]].append(row)
    cadences.pop(None, None)
    for rows in cadences.values():
        for centre in dict.fromkeys(centre for row in rows for centre in row.by_centre):
            _check_shares(rows, centre)


def _check_shares(milestones: list[Record], centre: str) -> None:
    reached = 0.0
    for row in milestones:
        if centre not in row.by_centre:
            row.fault(
                ("centre", centre),
                f"{shown(centre)} is blank here, but not at this cadence's other milestones.",
                "Type its accumulated share, or clear it at every milestone.",
            )
        elif (share := row.by_centre[centre]) is not None:
            if share < reached:
                row.fault(
                    ("centre", centre),
                    f"{shown(centre)} falls from {shown(reached)} to {shown(share)}.",
                    "Shares are accumulated: type at least the one above, or reorder the rows.",
                )
            reached = share


def _check_size(book: Book, plant: _Index, findings: Findings) -> None:
    """Counts the activities without listing them: a few rows can multiply into billions."""
    by_product: Counter[str] = Counter()
    for row in book.get("products", []):
        by_product[row["product"]] += max(1, len(row.by_centre))
    by_order = Counter({name: by_product[row["product"]] for name, row in plant.orders.items()})
    for row in book.get("activities", []):
        standard = plant.standard_part(row)
        by_order[row["order"]] += not (standard and row["work_centre"] in standard.by_centre)
    activity_periods = sum(
        by_order[name] * (row["deadline"] - row["release"] + 1)
        for name, row in plant.orders.items()
        if row["release"] and row["deadline"]
    )
    sizes: list[tuple[str, str, Any, int]] = [
        ("Cadence", "milestones", len(book.get("milestones", [])), limits.MOST_MILESTONES),
        ("Orders", "activities", by_order.total(), limits.MOST_ACTIVITIES),
        ("Orders", "periods in all its activities' windows", activity_periods,
         limits.MOST_ACTIVITY_PERIODS),
    ]  # fmt: skip
    for sheet, what, count, most in sizes:
        if count > most:
            problem = f"The plant has {count:,} {what}; the limit is {most:,}."
            findings.fault(sheet, "", problem, "Combine small ones, or plan with longer periods.")


def _blank(row: Record, field: str) -> bool:
    """Blank, as opposed to faulty."""
    return field in row.values and row[field] is None
