"""Edits that arrive before the page has been redrawn, and so carry the scenario as it was."""

import pytest

from capacity_model.ui.shell import editing
from capacity_model.ui.shell.session import Tab
from tests.plants import job, plant_of


@pytest.fixture
def tab(monkeypatch):
    tab = Tab()
    monkeypatch.setattr(editing, "this_tab", lambda: tab)
    return tab


def test_quick_edits_from_one_tab_build_on_each_other(store, tab):
    seen = store.create("Base", plant_of(job("A", 1), periods=3))

    editing.edit_plant(seen, lambda plant: plant.with_order("A", deadline=3))
    editing.edit_plant(seen, lambda plant: plant.with_order("A", release=2))

    (order,) = store.get(seen.id).plant.orders
    assert (order.release, order.deadline, tab.messages) == (2, 3, [])


def test_another_tab_between_two_quick_edits_is_still_a_conflict(store, tab):
    seen = store.create("Base", plant_of(job("A", 1), periods=3))
    editing.edit_plant(seen, lambda plant: plant.with_order("A", deadline=3))
    theirs = store.update(store.get(seen.id), seen.plant.with_settings(gamma=1), "Gamma")

    editing.edit_plant(seen, lambda plant: plant.with_order("A", release=2))

    assert store.get(seen.id) == theirs
    assert "another tab" in tab.messages[0][0]
