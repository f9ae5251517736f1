"""Damage, full disks and viewers, as the pages show them."""

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from capacity_model.store.safekeeping import backup_bytes
from capacity_model.store.scenarios import Store
from capacity_model.store.serving import WITH_SIGN_IN
from capacity_model.ui.shell import sign_in
from capacity_model.ui.shell.navigation import PAGES
from capacity_model.ui.shell.session import services
from tests.people import EDITOR, STRANGER, VIEWER, claims_of, write_sign_in
from tests.store.damage import PLANT, RESULT, contents, sql, unwritable_disk

CARELESS_PAGE = """
import streamlit as st
from capacity_model.ui.shell.session import services
from capacity_model.ui.shell.opening import set_up_page

scenario = set_up_page("Careless")
store, jobs = services().store, services().jobs
st.button("In a callback", on_click=store.delete, args=(scenario,))
if st.button("In the page") or st.checkbox("In every run"):
    store.delete(scenario)
if st.button("Start"):
    st.session_state["job"] = jobs.start("careless", lambda job: "ran")
st.markdown("The end")
"""


@pytest.fixture
def signed_in(home, monkeypatch):
    """`signed_in(address)` is who is at every tab from then on."""
    monkeypatch.setenv(WITH_SIGN_IN, str(write_sign_in(home)))
    return lambda address: monkeypatch.setattr(
        sign_in, "_claims", lambda: claims_of(address) if address else {}
    )


def test_an_address_that_nobody_vouches_for_is_told_so(dashboard, signed_in, monkeypatch):
    monkeypatch.setattr(sign_in, "_claims", lambda: claims_of(EDITOR, email_verified=None))

    assert "does not vouch for that address" in dashboard("Scenarios", PLANT, RESULT).text


def test_streamlit_run_shows_nothing_to_the_network(dashboard, monkeypatch):
    usual = st.get_option
    monkeypatch.setattr(st, "get_option", lambda n: "::" if n == "server.address" else usual(n))

    text = dashboard("Scenarios", PLANT, RESULT, name="Secret").text

    assert "capacity-planner app --address" in text.replace("\\", "") and "Secret" not in text


def test_a_damaged_plan_is_planned_again(dashboard, store):
    store.create("Base", PLANT, result=RESULT)
    sql(store.path, "UPDATE results SET json = '{'")

    page = dashboard("Scenarios")
    assert "saved plan of this scenario is damaged" in page.text

    assert page.click("Plan again").plan().total_cost == pytest.approx(800)
    assert "damaged" not in page.text


def test_a_scenario_with_no_readable_data_costs_only_itself(dashboard, store):
    lost = store.create("Lost", PLANT.with_settings(gamma=1))
    store.create("Base", PLANT, result=RESULT)
    sql(store.path, f"UPDATE plants SET json = '' WHERE fingerprint = '{lost.fingerprint}'")

    page = dashboard("Scenarios")

    assert "This scenario's data is damaged" in page.text and "Total cost **800**" in page.text


def test_with_no_room_on_the_disk_a_plan_is_still_shown_and_offered(dashboard, store):
    store.create("Other", PLANT.with_settings(gamma=1))
    page = dashboard("Scenarios", PLANT)
    page.plan()
    sql(store.path, "DELETE FROM results")
    with unwritable_disk():
        page.run().plan()
        assert "Total cost 800" in page.go_to("Overview").text and "held in memory" in page.text
        assert "Download the plan" in [each.label for each in page.app.get("download_button")]

        assert page.go_to("Scenarios").set("selectbox", "Scenario", 1).scenario.name == "Other"
        assert "Nothing can be saved" in page.click("Copy scenario").text

    assert "Nothing can be saved" not in page.run().text
    assert Store().result(store.get(2)).total_cost == pytest.approx(800)


def test_an_emptied_store_offers_its_latest_backup(dashboard, store):
    page = dashboard("Scenarios", PLANT, RESULT)
    store.path.write_bytes(b"")

    assert "the file is empty" in page.run().text and "The latest backup is of" in page.text
    assert "Total cost **800**" in page.click("Restore the latest backup").text


def test_a_backup_file_is_checked_and_restored_on_scenarios(dashboard, store):
    page = dashboard("Scenarios", PLANT, name="Base")
    backup = backup_bytes(store.path)
    page.click("Copy scenario")

    for content, scenarios, outcome in [(b"?", 2, "is not a backup"), (backup, 1, "is restored")]:
        page.app.file_uploader[-1].set_value(("b.sqlite", content, "application/octet-stream"))
        assert outcome in page.run().click("Restore").text
        assert len(store.names()) == scenarios


def test_a_viewer_sees_every_page_and_changes_nothing(dashboard, store, signed_in):
    store.create("Copy", PLANT.with_settings(gamma=1), result=RESULT)
    store.create("Unplanned", PLANT.with_settings(gamma=2))
    store.create("Base", PLANT, result=RESULT, copied_from=1)
    before = contents(store.path)
    signed_in(VIEWER)

    page = dashboard("Scenarios").set("selectbox", "Scenario", 3)
    for title in PAGES:
        assert page.go_to(title).app.title[0].value == title and page.scenario.id == 3
    page.set("selectbox", "Scenario", 2).plan()

    assert contents(store.path) == before


def test_careless_code_cannot_let_a_viewer_change_or_start_anything(store, signed_in):
    store.create("Base", PLANT, result=RESULT)
    signed_in(VIEWER)
    app = AppTest.from_string(CARELESS_PAGE, default_timeout=60)
    app.session_state["menu_shown"] = True

    for button in range(2):
        app.run().main.button[button].click().run()
        assert not app.exception and "as a viewer" in app.warning[0].value
        assert app.main.markdown[-1].value == "The end"
    app.main.button[2].click().run()
    assert "as a viewer" in app.toast[0].value
    assert app.session_state["job"].finished and services().jobs.latest("careless") is None
    app.checkbox[0].check().run()
    assert not app.exception and "as a viewer" in app.warning[0].value

    assert store.names() == {1: "Base"}


@pytest.mark.parametrize("address", [None, STRANGER])
def test_no_page_shows_anything_to_whoever_is_not_let_in(dashboard, store, signed_in, address):
    store.create("Secret", PLANT, result=RESULT)
    signed_in(address)

    page = dashboard("Overview")
    for title in PAGES:
        assert "Secret" not in page.go_to(title).text and not page.app.selectbox
        assert [each.label for each in page.app.button] == ["Sign out" if address else "Sign in"]


def test_an_editor_who_is_taken_off_the_list_cannot_finish_a_click(dashboard, store, signed_in):
    signed_in(EDITOR)
    page = dashboard("Scenarios", PLANT).click("Copy scenario")
    assert f"by {EDITOR}" in page.text

    signed_in(STRANGER)

    assert "not on the list" in page.click("Delete").text and len(store.names()) == 2
