"""The scenarios that come with the product: the thesis's plant and its three what-ifs."""

import capacity_model
from capacity_model.locations import CASE_STUDY
from capacity_model.scenarios.store import Scenario, Store


def add_case_study(store: Store) -> Scenario:
    note = "The boiler and pressure vessel plant of Carvalho's 2015 thesis."
    return store.create("Case study", capacity_model.read_workbook(CASE_STUDY), note=note)
