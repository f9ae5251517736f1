import pytest

from capacity_model.plant import CalendarEntry
from tests.buffered import tank_plant, tank_result
from tests.waiting import wait_until

VALUES, ACCEPTED = "Gamma values (full protection is 1)", "Risk you accept (%)"


def sweep(tab, values=None):
    if values is not None:
        tab.widget("text_input", VALUES).set_value(values)
    tab.widget("number_input", "Gap for each (%)").set_value(0)
    tab.click("Run the sweep")
    wait_until(lambda: "Stop" not in [button.label for button in tab.run().app.main.button])
    return tab


@pytest.mark.parametrize(
    "plant",
    [
        tank_plant().with_settings(fixed_capacity_periods=0),
        tank_plant().with_work_centre("Welding", deviation=0),
    ],
)
def test_nothing_to_protect_offers_no_sweep(dashboard, plant):
    tab = dashboard("Robustness", plant)

    assert "There is nothing to protect" in tab.text
    assert not tab.app.main.button


def test_calendar_gammas_leave_no_sweep_but_still_a_risk(dashboard):
    own = CalendarEntry(work_centre="Welding", period=1, overtime_hours=0, gamma=0.5)

    text = dashboard("Robustness", tank_plant(calendar=[own]), tank_result(80)).text

    assert "the Calendar sets a Gamma of its own" in text
    assert "Where the risk lies" in text


def test_the_recommended_plan_is_kept_with_one_click(dashboard, store):
    tab = sweep(dashboard("Robustness", tank_plant(), name="Tank"))
    assert "No plan found has a risk of at most 5%." in tab.text
    assert "No plan keeps every rule at Gamma 0.75 and 1." in tab.text

    tab.set("number_input", ACCEPTED, 30).click("Keep Gamma 0.5 as a scenario")

    assert (tab.scenario.name, tab.scenario.plant.settings.gamma) == ("Tank, Gamma 0.5", 0.5)
    assert store.result(tab.scenario).total_cost == pytest.approx(2200)
    assert "This is the open scenario’s plan" in tab.text


def test_a_stress_test_is_explained_and_the_choice_outlasts_the_tab(dashboard):
    tab = sweep(dashboard("Robustness", tank_plant()), "0, 0.5")

    tab.set("segmented_control", "How jobs run long", "normal")

    assert "even full protection leaves a risk" in dashboard("Robustness").text


def test_a_bad_list_is_explained_and_stays_to_be_mended(dashboard):
    tab = dashboard("Robustness", tank_plant())
    tab.widget("text_input", VALUES).set_value("0, *lots*")

    tab.click("Run the sweep")

    assert "Gamma is a number from 0 up, not '*lots*'." in tab.text
    assert tab.widget("text_input", VALUES).value == "0, *lots*"


def test_a_sweep_with_no_possible_plan_is_a_result(dashboard):
    tab = sweep(dashboard("Robustness", tank_plant()), "1")

    assert "No Gamma of this sweep has a possible plan." in tab.text
    assert not tab.app.error
