"""A plant to import into, for someone who has an export and no workbook."""

from datetime import date, timedelta

from capacity_model.importing import fields
from capacity_model.importing.export import Export
from capacity_model.importing.guessing import their_words
from capacity_model.importing.mapping import ExportMapping
from capacity_model.periods import PeriodLength
from capacity_model.plant import Plant, Settings
from capacity_model.workbook.cells.values import ValueReader
from capacity_model.workbook.names import name_key

USUAL_HOURS = {"week": 40.0, "month": 160.0, "quarter": 480.0}
_SHORTEST_HORIZON = {"week": 13, "month": 6, "quarter": 2}  # room to finish what is overdue


def empty_plant(first_period: date, length: PeriodLength) -> Plant:
    """Nobody is let go in it: with no cost of that given, a plan would do it every quiet week."""
    settings = Settings(
        periods=_SHORTEST_HORIZON[length],
        first_period=first_period,
        period_length=length,
        dates_inside_a_period="nearest",
        no_layoffs=True,
    )
    return Plant(settings=settings, work_centres=())


def likely_start(export: Export, mapping: ExportMapping, length: PeriodLength, today: date) -> date:
    """The period that has today, unless the whole export lies in the past."""
    values = ValueReader()
    headers = (export.header_like(mapping.columns.get(name, "")) for name in ("Deadline", "Period"))
    cells = {cell for header in headers if header for cell in export.values(header)}
    for cell in cells:
        values.learn(cell, fields.DEADLINE)
    days = [day for cell in cells if (day := values.day_in(cell))]
    start = min(days) if days and max(days) < today else today
    if length == "week":
        return start - timedelta(days=start.weekday())
    return date(start.year, start.month - (start.month - 1) % (3 if length == "quarter" else 1), 1)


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
