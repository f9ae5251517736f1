"""The scenarios that come with the product: the samples, the what-ifs, and a blank plant."""

import io
from datetime import date, datetime

from capacity_model.locations import CASE_STUDY, DASHBOARD, SMALL_PLANT, SMALL_SHOP
from capacity_model.plant import Plant
from capacity_model.plant.edits import with_part, without_chances
from capacity_model.store.database.scenario_rows import BLANK_PLANT
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.tables.read import read_workbook

VESSEL_EXPORT = DASHBOARD / "sample_data" / "vessel-shop-export.xlsx"
VESSEL_CREW = {
    "ENG": 5, "PLATE": 5, "MACH": 4, "FITUP": 12, "WELD": 14, "NDT": 3, "PAINT": 3, "ASSY": 6,
}  # fmt: skip
_EXPORTED = date(2026, 12, 28)  # the Monday of the sample export's week


def vessel_export(monday: date) -> bytes:
    """With its dates moved, as if it had been exported in this week."""
    from openpyxl import load_workbook

    book, content = load_workbook(VESSEL_EXPORT), io.BytesIO()
    for row in book.worksheets[0].iter_rows():
        for cell in row:
            if isinstance(cell.value, datetime):
                cell.value += monday - _EXPORTED
    book.save(content)
    return content.getvalue()


def add_case_study(store: Store) -> Scenario:
    note = "The boiler and pressure vessel plant of Carvalho's 2015 thesis."
    return _found_or_added(store, "Case study", read_workbook(CASE_STUDY), note)


def add_small_plant(store: Store) -> Scenario:
    note = "An invented plant, small enough to learn from."
    return _found_or_added(store, "Small sample", read_workbook(SMALL_PLANT), note)


def add_small_shop(store: Store) -> Scenario:
    note = "An invented shop in mid-flight: work is half done, and one order is already overdue."
    return _found_or_added(store, "Small shop", read_workbook(SMALL_SHOP), note)


def add_blank_plant(store: Store) -> Scenario:
    return store.create("New plant", BLANK_PLANT)


def add_what_ifs(store: Store) -> list[Scenario]:
    """The case study and the thesis's three what-ifs, each copied from the one before it."""
    chain = [add_case_study(store)]
    in_house = with_part(chain[0].plant, "PJ01", "F", subcontract="never")
    accepted = in_house.with_order("PJ26", include="yes")
    postponed = accepted.with_order("PJ26", deadline=14)
    for name, plant, note in [
        ("1. Part F in-house", in_house, "What does it cost to make PJ01's part F ourselves?"),
        ("2. Accept PJ26", accepted, "And if we also take the large vessel, due in period 12?"),
        ("3. Postpone PJ26", postponed, "And if its customer can wait until period 14?"),
    ]:
        chain.append(_found_or_added(store, name, plant, note, chain[-1].id))
    return chain


def _found_or_added(
    store: Store, name: str, plant: Plant, note: str, copied_from: int | None = None
) -> Scenario:
    found = store.holding(plant) or store.holding(without_chances(plant))
    return found or store.create(name, plant, note=note, copied_from=copied_from)
