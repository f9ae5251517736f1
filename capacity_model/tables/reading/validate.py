"""What cannot be true of a plant, though each value alone is fine.

Rows come as records, so that a fault can name a workbook's cell or a program's field.
A plant that is merely too busy passes: the solver explains that, and offers repairs.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from capacity_model.plant import ALL_CENTRES, Settings
from capacity_model.tables import limits
from capacity_model.tables.faults import Findings, Refusal, quoted, shown
from capacity_model.tables.names import name_key
from capacity_model.tables.reading.calendar_rules import check_calendar, settle_spans
from capacity_model.tables.reading.cross_references import (
    Book,
    Key,
    check_duplicates,
    names_a_supplier,
)
from capacity_model.tables.reading.loops import check_loops
from capacity_model.tables.reading.ranges import check_ranges
from capacity_model.tables.reading.rows import Record
from capacity_model.tables.reading.windows import check_windows, last_period


def validate(
    book: Book, settings: Settings | None, findings: Findings, key: Key = name_key
) -> None:
    """`settings` is None where they are faulty; what depends on them is then left unchecked."""
    settle_spans(book.get("calendar", []))
    check_duplicates(book, key)
    plant = _Index.of(book)
    check_windows(book, settings)
    for centre in book.get("work_centres", []):
        check_ranges(centre, centre)
    for order in book.get("orders", []):
        _check_order(order, plant, "activities" in book)
    for part in book.get("order_parts", []):
        _check_part(part, plant)
    for activity in book.get("activities", []):
        _check_activity(activity, plant)
    _check_help(book)
    _note_finished(book, plant)
    _check_cadences(book.get("milestones", []))
    _check_quantities(book, plant)
    if _fits(book, plant, settings, findings):  # or these would take too long
        check_calendar(book, settings)
        check_loops(book)


def check_centre_count(count: int, title: str, findings: Findings) -> None:
    if not count:
        findings.fault(title, "", "There is no work centre.", "Add a row for each one.")
    if count > limits.MOST_WORK_CENTRES:
        raise Refusal(
            f"The plant has {count:,} work centres; the limit is {limits.MOST_WORK_CENTRES}.",
            "Combine those that share their people.",
        )


@dataclass(frozen=True)
class _Index:
    centres: dict[str, Record]
    orders: dict[str, Record]
    standard_parts: dict[tuple[str, str], Record]
    parts_with_hours: set[tuple[str, str]]  # in Activities
    orders_with_work: set[str]

    @classmethod
    def of(cls, book: Book) -> "_Index":
        activities = book.get("activities", [])
        outside = filter(names_a_supplier, book.get("order_parts", []))
        return cls(
            {row["name"]: row for row in book.get("work_centres", []) if row["name"]},
            {row["name"]: row for row in book.get("orders", []) if row["name"]},
            {(row["product"], row["part"]): row for row in book.get("products", [])},
            {
                (row["order"], row["part"])
                for row in activities
                if row["hours"] or row["remaining_hours"]
            },
            {row["order"] for row in (*activities, *outside)},
        )

    def standard_part(self, row: Record) -> Record | None:
        order = self.orders.get(row["order"])
        return self.standard_parts.get((order["product"], row["part"])) if order else None

    def knows_product(self, row: Record) -> bool:
        return row["order"] in self.orders and "product" in self.orders[row["order"]].values


def _check_order(order: Record, plant: _Index, activities_read: bool) -> None:
    if order["include"] == "auto" and order.blank("price"):
        order.fault(
            "include" if order.columns and "price" not in order.columns else "price",
            "Include is auto, but the order has no Price to weigh against its cost.",
            "Give it a Price, or set Include to yes or no.",
        )
    idle = order.blank("product") and order["name"] not in plant.orders_with_work
    if idle and order["name"] and activities_read:
        order.notice(
            "product",
            f"The order {quoted(order['name'])} has no work.",
            "Give it a Product, or rows in Activities.",
        )


def _check_help(book: Book) -> None:
    for row in book.get("shared_people", []):
        if row["from_centre"] and row["from_centre"] == row["to_centre"]:
            problem = f"{quoted(row['from_centre'])} lends people to itself."
            row.fault(
                "to_centre", problem, "Name the work centre that they help, or delete the row."
            )
    hired_in = {row["work_centre"] for row in book.get("calendar", []) if row["agency_hours"]}
    for centre in book.get("work_centres", []):
        offered = centre["agency_hours"] or hired_in & {centre["name"], ALL_CENTRES}
        if offered and centre["agency_cost"] == 0:
            problem = (
                f"{quoted(centre['name'])} has Agency hours but no Agency cost, so they are free."
            )
            centre.warn("agency_cost", problem, "Type what the agency charges for an hour.")


def _check_quantities(book: Book, plant: _Index) -> None:
    most: dict[str, float] = defaultdict(lambda: float("inf"))  # that each product's figures allow
    for row in book.get("products", []):
        figures = [(limits.MOST_HOURS, hours) for hours in row.by_centre.values()]
        figures.append((limits.MOST_MONEY, row["subcontract_price"]))
        most[row["product"]] = min([most[row["product"]], *(a / b for a, b in figures if b)])
    for order in plant.orders.values():
        if order["quantity"] in (None, 1):
            continue
        if order.blank("product"):
            order.notice(
                "quantity",
                "Quantity has no effect, because the order has no Product.",
                "See that its hours in Activities are totals.",
            )
        elif order["quantity"] > most[order["product"]]:
            problem = "Quantity takes the product's hours or prices above the limit."
            order.fault("quantity", problem, "Check the figure and its unit.")


def _check_part(part: Record, plant: _Index) -> None:
    if part["subcontract"] != "always":
        return
    standard = plant.standard_part(part)
    unpriced = all(row.blank("subcontract_price") for row in (part, standard) if row)
    has_hours = (part["order"], part["part"]) in plant.parts_with_hours or (
        standard is not None and any(standard.by_centre.values())
    )
    outside = not has_hours and any(names_a_supplier(row) for row in (part, standard) if row)
    if unpriced and not outside and plant.knows_product(part):
        part.conflict(
            "subcontract",
            "The part must always be bought, but has no Subcontract price.",
            "Give it a price here or in Products.",
        )


def _check_activity(activity: Record, plant: _Index) -> None:
    if centre := plant.centres.get(activity["work_centre"]):
        if activity["min_intensity"] is not None or activity["max_intensity"] is not None:
            check_ranges(activity, centre)
        if not (activity.blank("hours") and activity.blank("remaining_hours")):
            return
        standard = plant.standard_part(activity)
        inherited = standard is not None and centre["name"] in standard.by_centre
        if not inherited and plant.knows_product(activity):
            activity.fault(
                "hours",
                "Hours is blank, and the order's product has none for this part and work centre.",
                "Type the hours, or 0 for no activity.",
            )


def _note_finished(book: Book, plant: _Index) -> None:
    """A Done of 100% beats narrower figures, such as those of a period that was closed."""
    parts = book.get("order_parts", [])
    finished = {(row["order"], row["part"]): row for row in parts if row["done"] == 1}
    for row in (*parts, *book.get("activities", [])):
        left = row["remaining_hours"]
        if not left and (left == 0 or row["done"] in (None, 1)):
            continue
        wider = plant.orders.get(row["order"]), finished.get((row["order"], row["part"])), row
        if marked := next((each for each in wider if each and each["done"] == 1), None):
            row.warn(
                "remaining_hours" if left else "done",
                f"This work is not planned, because Done is 100% in {marked.title}, "
                f"cell {marked.cell('done')}.",
                "If it is not finished, clear that cell.",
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


def _fits(book: Book, plant: _Index, settings: Settings | None, findings: Findings) -> bool:
    """Counts the activities without listing them: a few rows can multiply into billions."""
    by_product: Counter[str] = Counter()
    for row in book.get("products", []):
        by_product[row["product"]] += max(1, len(row.by_centre))
    by_order = Counter({name: by_product[row["product"]] for name, row in plant.orders.items()})
    for row in book.get("activities", []):
        standard = plant.standard_part(row)
        by_order[row["order"]] += not (standard and row["work_centre"] in standard.by_centre)
    activity_periods = sum(
        by_order[name] * max(0, last - row["release"] + 1)
        for name, row in plant.orders.items()
        if row["release"] and (last := last_period(row, settings))
    )
    spans = sum(row["until"] is not None for row in book.get("calendar", []))
    sizes: list[tuple[str, str, Any, int]] = [
        ("Cadence", "milestones", len(book.get("milestones", [])), limits.MOST_MILESTONES),
        ("Calendar", "rows with an Until", spans, limits.MOST_CALENDAR_SPANS),
        ("Holidays", "holidays", len(book.get("holidays", [])), limits.MOST_HOLIDAYS),
        ("Orders", "activities", by_order.total(), limits.MOST_ACTIVITIES),
        ("Orders", "periods in all its activities' windows", activity_periods,
         limits.MOST_ACTIVITY_PERIODS),
    ]  # fmt: skip
    for sheet, what, count, most in sizes:
        if count > most:
            problem = f"The plant has {count:,} {what}; the limit is {most:,}."
            findings.fault(sheet, "", problem, "Combine small ones, or plan with longer periods.")
    return all(count <= most for _, _, count, most in sizes)
