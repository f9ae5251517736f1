"""A slow browser still sends the widgets of a page that the server has already replaced."""

from copy import deepcopy

import pytest
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.testing.v1 import AppTest, local_script_runner

from capacity_model import write_workbook
from capacity_model.locations import APP
from tests.plants import centre, job, plant_of

PLANT = plant_of(job("A", 80), periods=2, centres=[centre(overtime_hours=10)])


@pytest.fixture
def sent(monkeypatch):
    """The widgets' states in each request so far."""
    requests, run = [], AppTest._run

    def record(app, states=None, *others, **options):
        requests.append(deepcopy(states))
        return run(app, states, *others, **options)

    monkeypatch.setattr(AppTest, "_run", record)
    return requests


def test_the_old_picker_does_not_leave_a_new_scenario(dashboard, sent):
    tab = dashboard("Scenarios", PLANT).run()
    first, late = tab.scenario.id, sent[-1]
    copy = tab.click("Copy scenario").scenario.id

    tab.app._run(late)

    assert tab.scenario.id == copy != first


def test_a_choice_made_in_the_old_picker_still_counts(dashboard, store):
    second, third = (store.create(name, PLANT) for name in ("Second", "Third"))
    tab = dashboard("Data", PLANT)
    picker = tab.widget("selectbox", "Scenario").set_value(third.id)
    late = tab.app._tree.get_widget_states()
    picker.set_value(second.id)
    assert tab.run().scenario.id == second.id

    tab.app._run(late)

    assert tab.scenario.id == third.id


@pytest.mark.parametrize("kept", [True, False])
def test_a_file_is_loaded_once(dashboard, store, sent, tmp_path, monkeypatch, kept):
    if kept:  # as a server keeps it; AppTest forgets it with each run
        files = MemoryUploadedFileManager("/upload")
        monkeypatch.setattr(local_script_runner, "MemoryUploadedFileManager", lambda _: files)
    write_workbook(path := tmp_path / "other.xlsx", plant_of(job("B", 40), periods=3))
    tab = dashboard("Data", PLANT).upload(path.name, path.read_bytes())
    loaded = tab.scenario.id

    tab.app._run(sent[-1])

    assert (tab.scenario.id, len(store.names())) == (loaded, 2)
    assert "other.xlsx** is loaded" in tab.text


def test_the_old_baseline_does_not_come_back(dashboard, store, sent):
    others = [store.create(name, PLANT).id for name in ("Second", "Third")]
    tab = dashboard("Compare", PLANT).set("selectbox", "Baseline", others[0])
    late = sent[-1]
    tab.set("selectbox", "Baseline", others[1])

    tab.app._run(late)

    assert tab.widget("selectbox", "Baseline").value == others[1]


DECISIONS = [
    ("toggle", "No layoffs", True),
    ("toggle", "Overtime", False),
    ("number_input", "Gamma", 2.0),
    ("number_input", "Steady work %", 10.0),
    ("number_input", "Deadline", 2),
    ("pills", "Proposals", []),
]


@pytest.mark.parametrize("kind, label, value", DECISIONS)
def test_a_poll_brings_back_no_edit_that_was_undone(dashboard, store, sent, kind, label, value):
    other = store.create("Other", PLANT)
    tab = dashboard("Decisions", PLANT).set(kind, label, value)
    poll = sent[-1]
    assert tab.scenario.plant != PLANT

    tab.click("Undo").app._run(poll)
    assert tab.scenario.plant == PLANT

    tab.run().set("selectbox", "Scenario", other.id).app._run(poll)
    assert store.get(other.id) == other


def test_a_poll_brings_back_no_cell_that_was_undone(dashboard, sent):
    tab = dashboard("Decisions", PLANT).edit("orders", 0, {"Price": 5})
    poll = sent[-1]

    tab.click("Undo").app._run(poll)

    assert tab.scenario.plant == PLANT


def test_reset_outlasts_a_change_that_is_sent_with_a_click_in_the_menu(dashboard):
    tab = dashboard("Decisions", PLANT)
    tab.widget("toggle", "No layoffs").set_value(True)
    assert tab.go_to("Costs").scenario.plant != PLANT

    assert tab.go_to("Decisions").click("Reset").scenario.plant == PLANT


def test_a_late_undo_is_for_the_scenario_that_was_on_screen(dashboard, store):
    other = store.update(store.create("Other", PLANT), PLANT.with_settings(gamma=1), "Gamma")
    tab = dashboard("Decisions", PLANT).set("toggle", "No layoffs", True)
    undo = tab.widget("button", "Undo").id
    tab.set("selectbox", "Scenario", other.id)

    late = tab.app._tree.get_widget_states()
    late.widgets.add(id=undo, trigger_value=True)
    tab.app._run(late)

    assert store.get(other.id) == other


def test_a_page_is_not_drawn_inside_the_poll_before_it(store):
    store.create("Base", PLANT)
    left_open = "import streamlit as st\nst.sidebar.container().__enter__()\n"  # as a poll does

    app = AppTest.from_string(left_open + APP.read_text(), default_timeout=60).run()

    assert [title.value for title in app.main.title] == ["Overview"]
