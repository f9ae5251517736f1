"""A plant to import into, for someone who has an export and no workbook."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

from capacity_model.plant import STARTING_USUAL_LOAD, Plant, Settings, WorkCentre
from capacity_model.plant.periods import PeriodLength
from capacity_model.tables.cells.sheet import Cells
from capacity_model.tables.cells.values import ValueReader
from capacity_model.tables.importing import fields
from capacity_model.tables.importing.export import Export
from capacity_model.tables.importing.guessing import their_words
from capacity_model.tables.importing.lines import DAYS_IN
from capacity_model.tables.importing.mapping import ExportMapping, NewCentre
from capacity_model.tables.importing.words import Words
from capacity_model.tables.names import name_key, tidy

USUAL_HOURS = {"week": 40.0, "month": 160.0, "quarter": 480.0}
OVERTIME_RATE = 1.5  # times the pay
_SHORTEST_HORIZON = {"week": 13, "month": 6, "quarter": 2}
_SATURDAY = 5


@dataclass(frozen=True, kw_only=True)
class Shop:
    """What no export says about a new plant, as suggested until the planner knows better."""

    people: float | None = None  # at a work centre that has no figure of its own
    hourly_pay: float = 30.0
    overtime: float = 0.2  # as a share of regular hours
    max_crew: float | None = 4.0
    late_week: float | None = 500.0  # None: deadlines are hard
    usual_load: float | None = STARTING_USUAL_LOAD

    def filled(self, typed: NewCentre) -> NewCentre:
        pay = self.hourly_pay * (typed.regular_hours or 0)
        return replace(
            typed,
            employees=self.people if typed.employees is None else typed.employees,
            salary=pay if typed.salary is None else typed.salary,
        )

    def equipped(self, centre: WorkCentre) -> WorkCentre:
        hourly = centre.salary / centre.regular_hours if centre.regular_hours else 0.0
        return replace(
            centre,
            overtime_hours=round(self.overtime * centre.regular_hours, 2),
            overtime_cost=round(OVERTIME_RATE * hourly, 2),
            max_crew=self.max_crew,
        )


def empty_plant(first_period: date, length: PeriodLength, shop: Shop | None = None) -> Plant:
    """Its crew is fixed: with no cost of hiring given, a plan would hire for every busy week."""
    shop = shop or Shop()
    late_week = shop.late_week
    settings = Settings(
        periods=_SHORTEST_HORIZON[length],
        fixed_capacity_periods=_SHORTEST_HORIZON[length],
        first_period=first_period,
        period_length=length,
        dates_inside_a_period="nearest",
        no_layoffs=True,
        usual_load=shop.usual_load,
        late_cost=late_week and round(late_week * DAYS_IN[length] / DAYS_IN["week"], 2),
    )
    return Plant(settings=settings, work_centres=())


def likely_start(export: Export, mapping: ExportMapping, length: PeriodLength, today: date) -> date:
    """This period, unless all the open work was due more than a quarter ago."""
    values = ValueReader()
    headers = (export.header_like(mapping.columns.get(name, "")) for name in ("Deadline", "Period"))
    columns = [export.columns[header] for header in headers if header]
    rows = _open_rows(export, mapping, today)
    cells = {row[column] for row in rows for column in columns if column in row}
    for cell in cells:
        values.learn(cell, fields.DEADLINE)
    days = [day for cell in cells if (day := values.day_in(cell))]
    start = min(days) if days and max(days) < today - timedelta(days=DAYS_IN["quarter"]) else today
    return first_day(start, length)


def first_day(start: date, length: PeriodLength) -> date:
    """Of the period that has this day. At the weekend, a week's is the coming Monday."""
    if length == "week":
        return start + timedelta(days=7 * (start.weekday() >= _SATURDAY) - start.weekday())
    return date(start.year, start.month - (start.month - 1) % (3 if length == "quarter" else 1), 1)


def _open_rows(export: Export, mapping: ExportMapping, today: date) -> list[Cells]:
    words = Words(mapping, empty_plant(today, "week"))
    words.learn_letters(their_words(export, mapping, fields.STATUS))
    status = export.columns.get(export.header_like(mapping.columns.get("Status", "")) or "", 0)
    return [r for r in export.rows.values() if words.status(tidy(r.get(status, ""))) != "Closed"]


def is_another_plants(export: Export, mapping: ExportMapping, plant: Plant) -> bool:
    """Whether operations share no order with the plant, and few work centres."""
    if mapping.kind != "operations":
        return False
    orders = {name_key(order.name.rpartition("/")[0] or order.name) for order in plant.orders}
    orders |= {name_key(order.name) for order in plant.orders}
    if not orders.isdisjoint(map(name_key, their_words(export, mapping, fields.ORDER))):
        return False
    ours = {name_key(centre.name) for centre in plant.work_centres}
    theirs = [mapping.centres.get(n, n) for n in their_words(export, mapping, fields.CENTRE)]
    known = [name_key(name) in ours for name in theirs if name]
    return 2 * sum(known) <= len(known)
