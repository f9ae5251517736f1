"""One table at a time: partial uploads, CSV files and edits."""

from dataclasses import replace
from math import nan

import pytest

from capacity_model.plant import CommittedWork, Order
from capacity_model.tables.plant_sheets import table_of, validated, with_tables
from capacity_model.tables.read import inspect_workbook
from tests.tables.books import CLEAN, PLANT, WELDING, only, saved, the_fault

LOAD = f"Work centre;1;2\r\n{WELDING};1.250,5;\r\n"
LOADED = replace(
    PLANT, committed_workload=(CommittedWork(work_centre=WELDING, period=1, hours=1250.5),)
)


def upload(content, name="export.csv"):
    return inspect_workbook(content, file_name=name, base=PLANT)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("separator", [";", "\t", "|"])
def test_csv_in_the_usual_encodings_and_separators(encoding, separator):
    reading = upload(LOAD.replace(";", separator).encode(encoding))
    assert (reading.plant, reading.replaced) == (LOADED, ("Committed workload",))


@pytest.mark.parametrize(
    "text",
    [
        f'Work centre,1,2\n"{WELDING}","1,250.50",\n',
        f"sep=;\n{LOAD}",
        f"```csv\n{LOAD}```\n",
        f"Load, week 3\n\n{LOAD}",
    ],
)
def test_csv_with_quotes_a_declared_separator_or_a_title(text):
    assert upload(text.encode()).plant == LOADED


@pytest.mark.parametrize("name", CLEAN)
def test_each_table_is_known_by_its_headers(name):
    lines = (",".join("" if v is None else str(v) for v in row) for row in CLEAN[name])
    reading = upload("\n".join(lines).encode(), "Proposals.csv")
    assert (reading.plant, reading.replaced) == (PLANT, (name,))


def test_the_file_s_name_decides_where_headers_cannot():
    content = b"Work centre,Period\nCutting,3"
    assert upload(content, "calendar (1).csv").replaced == ("Calendar",)
    assert "none of its tables is known" in the_fault(upload(content)).problem


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Котёл", "cp1251"), ("圧力容器", "cp932"), ("Spawanie łuków", "cp1250"), ("Säge", "cp1252")],
)
def test_a_code_page_is_read_with_a_notice(name, encoding):
    reading = upload(f"Order`Release`Deadline\n{name}`1`3".encode(encoding))
    assert [order.name for order in reading.plant.orders] == [name]
    assert "does not say its encoding" in str(reading.notices)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (LOAD.encode() + b"Cutting\xff;1", "There is no work centre"),
        (b'Work centre,1\n"Cutting,5\nCutting,6', "quotation mark"),
        (b"Work centre,1\n" + b"Cutting,5\n" * 20 + b"Cut\0ting,5", "Line 22"),
        (b"Work centre,#N/A\nCutting,5", "error #N/A"),
        (b"Work centre;1\nCutting,5", "what separates"),
        (b"Order,Release,Deadline,Price\nA1,1,3,40,000", "more cells than"),
        (b"Order,Release,Deadline,Price\n,month,month,kEUR\nA1,1,3,40", "hold units"),
    ],
)
def test_a_damaged_csv_file_is_not_misread(content, words):
    assert words in str(upload(content).faults[0])


@pytest.mark.parametrize(
    ("last_row", "names"), [("Total,3,7", ["A1", "A2"]), ("Total,3,6", ["A1", "A2", "Total"])]
)
def test_a_csv_row_named_total_is_left_out_only_if_it_sums_the_periods(last_row, names):
    lines = ["Order,Release,Deadline,Product", "A1,1,3,Tank", "A2,2,4,Tank", f"{last_row},Tank"]
    assert [order.name for order in upload("\n".join(lines).encode()).plant.orders] == names


def test_new_orders_replace_the_old_and_take_their_overrides_with_them():
    orders = [["Order", "Product", "Release", "Deadline"], ["a1", "Tank", 1, 6]]
    reading = upload(saved(only(Orders=orders)))
    assert reading.plant == replace(
        PLANT,
        orders=(Order(name="a1", product="Tank", release=1, deadline=6),),
        order_parts=(replace(PLANT.order_parts[0], order="a1"),),
        activities=(),
    )
    assert reading.replaced == ("Orders",)
    assert "Repair are removed" in str(reading.notices[0])


def test_an_empty_table_says_what_it_removes():
    reading = upload(b"Work centre,Period,Max hours")
    assert reading.plant == replace(PLANT, calendar=())
    assert "rows are removed" in str(reading.notices[-1])


def test_a_whole_workbook_inherits_nothing():
    book = only(**{name: CLEAN[name] for name in ("Settings", "Work centres")})
    reading = upload(saved(book))
    assert (reading.plant.orders, reading.replaced) == ((), ())


def test_one_table_is_no_plant_by_itself():
    reading = inspect_workbook(LOAD.encode())
    assert [fault.sheet for fault in reading.faults] == ["Settings", "Work centres"]


def test_an_edited_table_passes_the_checks_of_an_upload():
    headers, rows = table_of(PLANT, "Orders")
    assert rows[0] == ["A1", "Tank", "Committed", 1, 3, "yes", None, 1]
    rows[0][4] = "Apr 2027"
    assert with_tables(PLANT, {"Orders": (headers, rows)}).plant == PLANT.with_order(
        "A1", deadline=4
    )
    rows[1][4] = 9
    assert the_fault(with_tables(PLANT, {"Orders": (headers, rows)})).cell == "E3"


@pytest.mark.parametrize(
    ("plant", "words"),
    [
        (PLANT.with_settings(periods=4), "Set Periods to 5"),
        (PLANT.with_settings(periods=10**9), "limit of 520"),
        (PLANT.with_settings(gamma=nan), "not a number"),
        (PLANT.with_work_centre("Cutting", name="Laser"), "not a work centre"),
        (PLANT.with_work_centre("Cutting", name="Total"), "row of totals"),
    ],
)
def test_a_plant_changed_in_code_is_checked(plant, words):
    assert words in " ".join(map(str, validated(plant).faults))
