"""What holds for any plant and for any value in any cell."""

import io
from dataclasses import replace
from datetime import date, timedelta

import msgspec
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from capacity_model import plant as model
from capacity_model.locations import SMALL_SHOP
from capacity_model.plant import SharedPeople
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import parts_of
from capacity_model.plant.periods import period_end
from capacity_model.tables import schema
from capacity_model.tables.plant_sheets import table_of, validated, with_tables
from capacity_model.tables.read import inspect_workbook, read_workbook
from capacity_model.tables.writing.write import put, write_plant
from tests.tables.books import CLEAN, PLANT, book_of, saved


def seeded(examples):
    return settings(
        max_examples=examples, derandomize=True, deadline=None, suppress_health_check=HealthCheck
    )


AWKWARD = ["NA", "007", "7", "=1+1", "1,234", "TRUE", "a_x0041_", "<b>&", "03/04/2027", "Ç (h)"]
NAME = st.sampled_from(AWKWARD) | st.text("abé漢😀'\"$*-", min_size=1, max_size=6)
HOURS = st.floats(0, 1e6).map(abs)
SHARE = st.floats(0, 1).map(abs)


def maybe(strategy):
    return st.none() | strategy


@st.composite
def plants(draw):
    def names(least, most):
        return draw(st.lists(NAME, min_size=least, max_size=most, unique=True))

    def some(items):
        return [item for item in items if draw(st.booleans())]

    def row(kind, *, drawn, **fixed):
        return kind(**fixed, **{field: draw(strategy) for field, strategy in drawn.items()})

    periods = draw(st.integers(1, 5))
    centres, products, cadences = names(1, 3), names(0, 2), names(0, 2)
    cadence = st.sampled_from([None, "none", *cadences])
    slots = [(centre, period) for centre in centres for period in range(1, periods + 1)]
    orders = [
        row(model.Order, name=name, deadline=periods, drawn={
            "release": st.integers(1, periods), "product": st.sampled_from([None, *products]),
            "status": st.sampled_from(["Committed", "Proposal"]), "price": HOURS,
            "include": st.sampled_from(["yes", "no", "auto"]), "uncertainty_factor": SHARE,
        })
        for name in names(0, 3)
    ]  # fmt: skip
    one_offs = [(order.name, "One-off") for order in some(orders)]
    milestones = []
    for name in cadences:
        shares = {c: sorted([draw(SHARE), draw(SHARE)]) for c in some(centres)}
        for index, label in enumerate(names(2, 2)):
            reached = {centre: pair[index] for centre, pair in shares.items()}
            milestones.append(model.Milestone(cadence=name, name=label, shares=reached))
    costs = ["salary", "overtime_cost", "processing_cost", "hiring_cost", "firing_cost"]
    return model.Plant(
        settings=row(model.Settings, periods=periods, drawn={
            "first_period": maybe(st.dates(date(1990, 1, 1), date(2100, 1, 1))),
            "period_length": st.sampled_from(["week", "month", "quarter"]),
            "fixed_capacity_periods": st.integers(0, 6), "gamma": HOURS, "currency": maybe(NAME),
            "minimum_employment_periods": st.integers(0, 6), "protect_current_staff": st.booleans(),
        }),
        work_centres=tuple(
            row(model.WorkCentre, name=name, drawn={
                **dict.fromkeys(["regular_hours", "overtime_hours", *costs], HOURS),
                "employees": st.integers(0, 99), "max_hours": maybe(HOURS), "deviation": SHARE,
                "min_intensity": st.floats(0.01, 0.5), "max_intensity": st.floats(0.5, 1),
                "overtime_allowed": st.booleans(), "min_employees": st.integers(0, 5),
                "max_employees": maybe(st.integers(5, 9)),
            })
            for name in centres
        ),
        products=tuple(
            row(model.ProductPart, product=product, part=part,
                hours={centre: draw(HOURS) for centre in some(centres)},
                drawn={"subcontract_price": maybe(HOURS), "cadence": cadence})
            for product in products for part in names(1, 2)
        ),
        orders=tuple(orders),
        order_parts=tuple(
            row(model.OrderPart, order=order, part=part, drawn={
                "release": maybe(st.integers(1, periods)), "deadline": maybe(st.just(periods)),
                "subcontract": st.sampled_from(["allowed", "never", "always"]),
                "subcontract_price": HOURS, "cadence": cadence,
            })
            for order, part in some(one_offs)
        ),
        activities=tuple(
            row(model.OrderActivity, order=order, part=part, work_centre=centres[0], drawn={
                "hours": HOURS, "deviation": maybe(SHARE), "min_intensity": maybe(st.just(0.0)),
                "max_intensity": maybe(st.floats(0.5, 1)),
            })
            for order, part in one_offs
        ),
        committed_workload=tuple(
            model.CommittedWork(work_centre=centre, period=period, hours=draw(HOURS) + 1)
            for centre, period in some(slots)
        ),
        milestones=tuple(milestones),
        calendar=tuple(
            row(model.CalendarEntry, work_centre=centre, period=period, drawn={
                **dict.fromkeys(["regular_hours", "overtime_hours", "max_hours", "gamma"],
                                maybe(HOURS)),
                **dict.fromkeys(["min_employees", "employees"], maybe(st.integers(0, 5))),
                "max_employees": maybe(st.integers(5, 9)),
            })
            for centre, period in some(slots)
        ),
    )  # fmt: skip


@st.composite
def live_plants(draw):
    """Also with progress, lateness, links, part-timers, holidays and typed dates."""
    plant = draw(plants())

    def changed(row, **drawn):
        return replace(row, **{field: draw(strategy) for field, strategy in drawn.items()})

    general = changed(
        plant.settings, late_cost=maybe(HOURS), no_layoffs=st.booleans(),
        hiring_freeze=st.booleans(),
        dates_inside_a_period=st.sampled_from(["containing", "nearest"]),
    )  # fmt: skip
    first, centres = general.first_period, [centre.name for centre in plant.work_centres]
    deadlines = st.integers(-3, general.periods)
    if first:
        days = st.dates(first - timedelta(days=400), period_end(general, general.periods))
        deadlines |= days
    orders = [
        model.with_window(
            general,
            changed(order, quantity=st.floats(0.5, 9), late_cost=HOURS, done=maybe(SHARE)),
            deadline=draw(deadlines),
        )
        for order in plant.orders
    ]
    products = []
    for row in plant.products:
        earlier = tuple(other.part for other in products if other.product == row.product)
        products.append(changed(row, after=st.sampled_from([(), earlier]), wait=st.integers(0, 3)))
    holidays = [
        model.Holiday(first_day=draw(days), work_centre=centre)
        for centre in ([None, model.ALL_CENTRES, *centres] if first else [])
    ]
    for_all = model.CalendarEntry(work_centre=model.ALL_CENTRES, period=1, until=2, max_hours=0.0)
    return replace(
        plant, settings=general, orders=tuple(orders), products=tuple(products),
        work_centres=tuple(
            changed(row, employees=st.sampled_from([2, 0.5, 2.25]), efficiency=st.floats(0.1, 2),
                    max_employees=st.sampled_from([None, 6.5]))
            for row in plant.work_centres
        ),
        order_parts=tuple(
            changed(row, done=maybe(SHARE), after=maybe(st.just(())), wait=maybe(st.integers(0, 3)))
            for row in plant.order_parts
        ),
        activities=tuple(
            changed(row, done=maybe(SHARE), remaining_hours=maybe(HOURS))
            for row in plant.activities
        ),
        calendar=(*(replace(row, min_employees=None, max_employees=None) for row in plant.calendar),
                  for_all),
        holidays=tuple(holidays),
    )  # fmt: skip


@pytest.mark.slow
@seeded(80)
@given(plants() | live_plants())
def test_any_plant_reads_back_as_itself(plant):
    file = io.BytesIO()
    write_plant(file, plant)
    assert msgspec.json.encode(read_workbook(file)) == msgspec.json.encode(plant)
    assert validated(plant).plant == plant


TRICKY = [
    "Total", "#", "none", "auto", "1,234", "1e400", "9" * 50, "50%", "-", "P0", "Q9 2027", "²",
    "٣", "31/02/2027", "Jan 9999", "0001-01-01", "Order", "Period", "Cutting", "=A1", "#N/A",
]  # fmt: skip
ANYTHING = st.one_of(
    st.none(), st.booleans(), st.integers(), st.floats(), st.dates(), st.datetimes(), st.times(),
    st.timedeltas(), st.text(), st.text("0123456789.,-/%:e "), st.sampled_from(TRICKY),
)  # fmt: skip


def assert_plant_or_fault(reading):
    assert (reading.plant is None) == bool(reading.faults)
    assert all(
        fault.problem and fault.cure and str(fault).isprintable() for fault in reading.faults
    )
    if reading.plant:
        assert validated(reading.plant).plant == reading.plant
        assert capacities_of(reading.plant)
        assert all(part.window for part in parts_of(reading.plant))


@pytest.mark.slow
@seeded(150)
@given(st.sampled_from(list(CLEAN)), st.integers(1, 5), st.integers(1, 8), ANYTHING)
def test_any_value_in_any_cell_of_a_file(sheet, row, column, value):
    book = book_of()
    put(book[sheet].cell(row, column), value)
    assert_plant_or_fault(inspect_workbook(saved(book)))


@pytest.mark.slow
@seeded(600)
@given(st.sampled_from(list(CLEAN)), st.data(), ANYTHING)
def test_any_value_in_any_cell_of_an_editor(sheet, data, value):
    headers, rows = table_of(PLANT, sheet)
    row = data.draw(st.sampled_from([*rows, headers]))
    row[data.draw(st.integers(0, len(row) - 1))] = value
    assert_plant_or_fault(with_tables(PLANT, {sheet: (headers, rows)}))


SHOP = read_workbook(SMALL_SHOP)
_LENDER, _BORROWER, *_ = (centre.name for centre in SHOP.work_centres)
SHOP = replace(SHOP, shared_people=(SharedPeople(from_centre=_LENDER, to_centre=_BORROWER),))


@pytest.mark.slow
@seeded(400)
@given(st.sampled_from([sheet.name for sheet in schema.SHEETS]), st.data(), ANYTHING)
def test_any_value_in_any_cell_of_a_shop_in_mid_flight(sheet, data, value):
    headers, rows = table_of(SHOP, sheet, all_columns=True)
    row = data.draw(st.sampled_from(rows))
    row[data.draw(st.integers(0, len(row) - 1))] = value
    assert_plant_or_fault(with_tables(SHOP, {sheet: (headers, rows)}))


CONTENT = saved(book_of())


@seeded(100)
@given(st.integers(0, len(CONTENT) - 1), st.binary(min_size=1, max_size=4))
def test_any_damage_to_the_file_gives_the_same_plant_or_a_fault(at, damage):
    reading = inspect_workbook(CONTENT[:at] + damage + CONTENT[at + len(damage) :])
    assert reading.faults or reading.plant == PLANT
