"""The tables of the Decisions page: one row for each order, part, activity or work centre.

Unlike the workbook's sheets, they list every part and activity, whether or not it has an override.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from capacity_model.plant import OrderActivity, OrderPart, Plant, edits
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import parts_of
from capacity_model.plant.periods import period_label
from capacity_model.plant.working_days import calendar_of
from capacity_model.tables import schema
from capacity_model.tables.editing.grid import Column, Grid, Row, Rows, window_column
from capacity_model.tables.faults import Findings, Reading, Refusal
from capacity_model.tables.plant_sheets import typed_cells, validated

# The plant with one cell changed, given the row's number and cells, the column and the new value.
Setter = Callable[[Plant, int, Row, int, Any], Plant]

_AS_CENTRE = " Blank: as the work centre."
_MIN_INTENSITY = "Once started, an activity does at least this share of its hours in every period."
_MAX_INTENSITY = "An activity does at most this share of its hours in one period."
_DEVIATION = "How much longer than estimated an activity may take."

_ORDER = {
    "product": Column("Product", locked=True),
    "customer": Column("Customer", locked=True),
    "status": Column("Status", locked=True),
    "include": Column(
        "Include",
        "choice",
        "yes: plan it. no: leave it out. auto: take it only if its Price covers what it costs.",
        ("yes", "no", "auto"),
        required=True,
    ),
    "release": Column("Release", "period", "The first period of work.", required=True),
    "deadline": Column("Deadline", "period", "The last period that is on time.", required=True),
    "late_cost": Column(
        "Late cost",
        "number",
        "For each period late, or never. Blank: the Late cost for all orders.",
    ),
    "price": Column("Price", "number", "What the customer pays. Needed for Include = auto."),
    "win_chance": Column("Win chance", "share", "How likely the bid is to be won. Blank: certain."),
    "uncertainty_factor": Column(
        "Uncertainty factor",
        "number",
        "Multiplies the work centres' deviations: 2 for a first of its kind, 0 for a sure thing.",
        required=True,
    ),
}
_CENTRE = {
    "max_hours": Column(
        "Max hours", "number", "Per period, however many people work there. Blank: no limit."
    ),
    "overtime_allowed": Column("Overtime allowed", "flag", "Authorises overtime in every period."),
    "overtime_hours": Column("Overtime hours", "number", "Per employee and period.", required=True),
    "agency_hours": Column("Agency hours", "number", "The most in a period.", required=True),
    "agency_cost": Column("Agency cost", "number", "For each such hour.", required=True),
    "employees": Column("Employees", "number", "Today's headcount.", required=True),
    "min_employees": Column("Min employees", "number", "After the fixed periods.", required=True),
    "max_employees": Column("Max employees", "number", "After the fixed periods. Blank: no limit."),
    "max_crew": Column("Max crew", "number", "The most people on one activity. Blank: no limit."),
    "min_intensity": Column("Min intensity", "share", _MIN_INTENSITY, required=True),
    "max_intensity": Column("Max intensity", "share", _MAX_INTENSITY, required=True),
    "deviation": Column("Deviation", "share", _DEVIATION, required=True),
}
_PART = {
    "release": Column("Release", "period", "When its material arrives. Blank: as the order."),
    "deadline": Column("Deadline", "period", "Blank: as the order."),
    "subcontract": Column(
        "Subcontract",
        "choice",
        "allowed: bought if that is cheaper. never: made here. always: bought.",
        ("allowed", "never", "always"),
        required=True,
    ),
    "subcontract_price": Column(
        "Subcontract price", "number", "For this order only. Blank: the standard price."
    ),
    "lead_time": Column("Lead time", "whole", "Periods away, if bought. Blank: the product's."),
}
_ACTIVITY = {
    "min_intensity": Column("Min intensity", "share", _MIN_INTENSITY + _AS_CENTRE),
    "max_intensity": Column("Max intensity", "share", _MAX_INTENSITY + _AS_CENTRE),
    "deviation": Column(
        "Deviation", "share", f"{_DEVIATION} Blank: the centre's × the order's Uncertainty factor."
    ),
}


def orders_grid(plant: Plant, fields: Sequence[str]) -> Grid:
    return _fields_grid(
        plant,
        _locked("Order"),
        [((order.name,), order) for order in plant.orders],
        _of(schema.ORDERS, _ORDER, fields),
        Plant.with_order,
    )


def chances_grid(plant: Plant) -> Grid:
    """The included proposals, and any other included order that has a Win chance."""
    included = (order for order in plant.orders if order.include != "no")
    bids = (row for row in included if row.status == "Proposal" or row.win_chance is not None)
    return _fields_grid(
        plant,
        _locked("Order"),
        [((order.name,), order) for order in bids],
        _of(schema.ORDERS, _ORDER, ("product", "win_chance")),
        Plant.with_order,
    )


def centres_grid(plant: Plant, fields: Sequence[str]) -> Grid:
    return _fields_grid(
        plant,
        _locked("Work centre"),
        [((centre.name,), centre) for centre in plant.work_centres],
        _of(schema.WORK_CENTRES, _CENTRE, fields),
        Plant.with_work_centre,
    )


def parts_grid(plant: Plant, order: str | None) -> Grid:
    own = {(row.order, row.part): row for row in plant.order_parts}
    products = {row.name: row.product or "" for row in plant.orders}
    prices = {(row.product, row.part): row.subcontract_price for row in plant.products}
    rows = [
        (
            (part.order, part.name, part.hours, prices.get((products[part.order], part.name))),
            own.get((part.order, part.name)) or OrderPart(order=part.order, part=part.name),
        )
        for part in parts_of(plant, excluded_too=True)
        if order in (None, part.order)
    ]
    price = Column("Standard price", "number", "A part with no price is never bought.", locked=True)
    leading = (*_locked("Order", "Part"), Column("Hours", "number", locked=True), price)
    timed = any(row.lead_time for table in (plant.products, plant.order_parts) for row in table)
    columns = _of(schema.ORDER_PARTS, _PART, [f for f in _PART if timed or f != "lead_time"])
    return _fields_grid(plant, leading, rows, columns, edits.with_part, naming_columns=2)


def activities_grid(plant: Plant, order: str | None, fields: Sequence[str]) -> Grid:
    own = {(row.order, row.part, row.work_centre): row for row in plant.activities}
    blank = OrderActivity(order="", part="", work_centre="")
    rows = [
        ((*names, activity.hours), own.get(names, blank))
        for part in parts_of(plant, excluded_too=True)
        if order in (None, part.order)
        for activity in part.activities
        for names in [(part.order, part.name, activity.work_centre)]
    ]
    leading = (*_locked("Order", "Part", "Work centre"), Column("Hours", "number", locked=True))
    columns = _of(schema.ACTIVITIES, _ACTIVITY, fields)
    return _fields_grid(plant, leading, rows, columns, edits.with_activity, naming_columns=3)


def committed_workload_grid(plant: Plant) -> Grid:
    typed = capacities_of(plant.with_settings(usual_load=None))
    hours = {slot: each.committed_hours or None for slot, each in typed.items()}
    read_as = schema.COMMITTED_WORKLOAD.column(None)
    return _periods_grid(plant, plant.periods, hours, read_as, edits.with_committed_hours)


def calendar_grid(plant: Plant, field: str, periods: range | None = None) -> Grid:
    """One column of the Calendar, spread out by work centre and period."""

    def set_cell(plant: Plant, centre: str, period: int, value: Any) -> Plant:
        changed = edits.with_calendar(plant, centre, period, **{field: value})
        if value is None and changed == plant:
            raise Refusal(
                "The figure comes from a Calendar row for All, or for several periods.",
                "Type another figure over it, or change that row on the Data page.",
            )
        return changed

    values = {slot: getattr(entry, field) for slot, entry in calendar_of(plant).items()}
    periods = plant.periods if periods is None else periods
    return _periods_grid(plant, periods, values, _in_sheet(schema.CALENDAR, field), set_cell)


def cadence_grid(plant: Plant, cadence: str) -> Grid:
    centres = [centre.name for centre in plant.work_centres]
    listed = [(at, row) for at, row in enumerate(plant.milestones) if row.cadence == cadence]

    def set_share(plant: Plant, number: int, row: Row, column: int, value: Any) -> Plant:
        return edits.with_share(plant, listed[number][0], centres[column - 1], value)

    share = schema.CADENCE.column(None)
    return Grid(
        (*_locked("Milestone"), *(Column(centre, "share", read_as=share) for centre in centres)),
        tuple((row.name, *map(row.shares.get, centres)) for _, row in listed),
        partial(_cell_by_cell, set_share),
    )


def _in_sheet(sheet: schema.Sheet, field: str) -> schema.Column:
    return next(column for column in sheet.columns if column.field == field)


def _of(
    sheet: schema.Sheet, columns: dict[str, Column], fields: Sequence[str]
) -> dict[str, Column]:
    return {field: replace(columns[field], read_as=_in_sheet(sheet, field)) for field in fields}


def _locked(*titles: str) -> tuple[Column, ...]:
    return tuple(Column(title, locked=True) for title in titles)


def _fields_grid(
    plant: Plant,
    leading: tuple[Column, ...],
    rows: Sequence[tuple[Row, object]],
    fields: dict[str, Column],
    change: Callable[..., Plant],
    naming_columns: int = 1,
) -> Grid:
    """Each row is its leading cells and an object, whose `fields` fill the other columns."""

    def set_field(plant: Plant, number: int, row: Row, column: int, value: Any) -> Plant:
        field = list(fields)[column - len(leading)]
        return change(plant, *row[:naming_columns], **{field: value})

    return Grid(
        (*leading, *(window_column(plant, *field) for field in fields.items())),
        tuple((*cells, *map(typed_cells(plant, item).get, fields)) for cells, item in rows),
        partial(_cell_by_cell, set_field),
        naming_columns,
    )


def _periods_grid(
    plant: Plant,
    periods: range,
    values: dict[tuple[str, int], Any],
    read_as: schema.Column,
    change: Callable[[Plant, str, int, Any], Plant],
) -> Grid:
    def set_period(plant: Plant, number: int, row: Row, column: int, value: Any) -> Plant:
        return change(plant, row[0], periods[column - 1], value)

    columns = (
        Column(period_label(plant.settings, period), "number", read_as=read_as)
        for period in periods
    )
    return Grid(
        (*_locked("Work centre"), *columns),
        tuple(
            (centre.name, *(values.get((centre.name, period)) for period in periods))
            for centre in plant.work_centres
        ),
        partial(_cell_by_cell, set_period),
    )


def _cell_by_cell(set_cell: Setter, plant: Plant, before: Rows, after: Rows) -> Reading:
    for number, row in after.items():
        for column, (old, new) in enumerate(zip(before[number], row, strict=True)):
            try:
                plant = plant if old == new else set_cell(plant, number, row, column, new)
            except Refusal as refusal:
                return Findings().refused(refusal)
    return validated(plant)
