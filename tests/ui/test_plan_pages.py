import json

import pytest

from tests.planned import (
    EXTREMES,
    awkward_names,
    fifty_centres_for_three_years,
    shop_in_mid_flight,
    workshop,
)
from tests.plants import centre, job, plant_of

PAGES = ["Overview", "Capacity", "Workforce", "Schedule", "Costs"]


@pytest.mark.parametrize("example", EXTREMES)
def test_every_page_opens_with_a_sentence(dashboard, example):
    tab = dashboard("Overview", *example())

    for title in PAGES:
        page = tab.go_to(title).app.main
        assert page.title[0].value == title
        assert page.markdown[0].value.rstrip("*").endswith(".")


@pytest.mark.parametrize("example", EXTREMES)
def test_every_view_of_capacity_is_drawn(dashboard, example):
    tab = dashboard("Capacity", *example())

    assert "overtime and bought hours" in tab.open_tab("capacity", "Overtime and buying").text
    assert "Load per work centre" in tab.open_tab("capacity", "Per work centre").text
    assert "Load" in tab.open_tab("capacity", "Table").app.dataframe[0].value


def test_overview_shows_cost_revenue_and_profit(dashboard):
    text = dashboard("Overview", *workshop()).text

    assert "Total cost 13,090" in text
    assert "Revenue 18,000" in text
    assert "Profit 4,910" in text
    assert "takes on 2 of 4 proposals, and leaves out Flue and Silo" in text
    # Flue comes in period 4 and is declined, so that period's layoff is no end of the book.
    assert "let 2 people go" in text and "The order book runs out" not in text


def test_overview_shows_the_risk_only_where_periods_are_fixed(dashboard):
    # Tank's 60 h in period 1 may run 6 h long, and 10 h of overtime are free.
    text = dashboard("Overview", *workshop()).text
    assert "Risk of overload 0%" in text
    assert "No work centre can be overloaded in period 1" in text

    unfixed = dashboard("Overview", *workshop(fixed_capacity_periods=0), name="Unfixed")
    assert "overload" not in unfixed.text


def test_overview_describes_a_plant_that_has_no_plan_yet(dashboard):
    text = dashboard("Overview", workshop()[0]).text

    assert "get 4 orders through 2 work centres over 4 months" in text


def test_capacity_names_bottlenecks_and_narrows_to_one_centre(dashboard):
    tab = dashboard("Capacity", *workshop())
    assert "Welding in period 2: about 14 an hour" in tab.text
    assert "is worth (estimate)" in tab.open_tab("capacity", "Value of an hour").text

    tab.set("selectbox", "Work centre", "Cutting")

    assert "Load and capacity at Cutting" in tab.text
    assert list(tab.open_tab("capacity", "Table").app.dataframe[0].value["Load"]) == [50, 0, 0, 0]


def test_the_drill_down_has_a_total_and_the_buffer(dashboard):
    welding = centre(deviation=0.2)
    plant = plant_of(job("A", 80), periods=1, centres=[welding], settings={"gamma": 1.0})
    page = dashboard("Capacity", plant)
    page.plan()

    assert "80 h of work and 16 h of buffer, out of 100 h." in page.text
    bars = json.loads(page.app.get("plotly_chart")[1].proto.spec)["data"][0]
    assert (bars["x"], bars["textposition"]) == ([80, 16], "outside")


def test_schedule_says_when_an_order_is_not_made(dashboard):
    tab = dashboard("Schedule", *workshop()).set("selectbox", "Order", "Coil")

    assert "No part of Coil is made in the plant." in tab.text


def test_overview_and_schedule_lead_with_what_is_late(dashboard):
    tab = dashboard("Overview", *shop_in_mid_flight())
    assert tab.app.main.markdown[0].value.startswith("**2 orders finish late")
    assert "Late orders 2\nLateness cost 2,000\nOvertime cost 0\nTotal cost 3,000" in tab.text

    tab.go_to("Schedule").set("selectbox", "Order", "Tank")

    assert "Drum may be 25 days late" in tab.text and "meets every deadline" not in tab.text
    assert list(tab.app.dataframe[1].value["After"]) == ["", "Shell, then wait 1 month"]
    assert "Vent is done." in tab.set("selectbox", "Order", "Vent").text


def test_a_long_order_book_is_shown_a_screenful_at_a_time(dashboard):
    tab = dashboard("Schedule", *fifty_centres_for_three_years())

    assert tab.widget("selectbox", "Orders shown").options == ["1 to 30 of 50", "31 to 50 of 50"]


def test_names_in_the_action_list_are_not_markdown(dashboard):
    (actions,) = dashboard("Overview", *awkward_names()).app.table

    assert list(actions.value["Where"][:3]) == ["2024", r"\<b\>x\<\/b\>", r"\$a\$"]
