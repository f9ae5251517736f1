import io
from datetime import date

from openpyxl import load_workbook

from capacity_model.cli.solve import as_json
from capacity_model.plant import OrderPart
from capacity_model.reports.charts.gantt import gantt_chart
from capacity_model.reports.documents.plan_workbook import write_workbook
from capacity_model.reports.results import headlines
from capacity_model.reports.results.actions import actions
from capacity_model.reports.results.costs import costs_by_centre, costs_by_period
from capacity_model.reports.results.lateness import late_headline
from capacity_model.reports.results.timeline import finish_table, order_timings, part_timings
from capacity_model.studies.compare.findings import Alternative, cost_table, side_by_side
from capacity_model.tables.read import read_workbook
from tests.planned import checked_plan, shop_in_mid_flight, workshop
from tests.plants import job, plant_of

PLANT, RESULT = shop_in_mid_flight()
PLAN = RESULT.plan


def test_the_headline_says_what_is_late_by_how_much_and_at_what_cost():
    assert late_headline(PLANT, PLAN) == (
        "2 orders finish late, at a cost of 2,000: Tank by 2 months and Pump by 1 month. "
        "Drum may be 25 days late: it is due before the end of the month in which it finishes."
    )


def test_a_plant_that_cannot_be_late_never_mentions_it():
    plant, result = workshop()

    assert late_headline(plant, result.plan) is None
    assert "Lateness" not in costs_by_period(plant, result.plan)
    assert as_json(plant, result)["late"] == [] and as_json(plant, result)["costs"]["lateness"] == 0


def test_a_date_of_one_part_also_keeps_a_deadline_from_being_called_met():
    plant = plant_of(
        job("Tank", 50, 1, 2),
        periods=2,
        settings={"first_period": date(2027, 1, 1)},
        order_parts=[
            OrderPart(order="Tank", part="Body", deadline=1, deadline_date=date(2027, 1, 21))
        ],
    )
    plan = checked_plan(plant, [("Tank", "Welding", [50])])

    said = headlines.schedule_headline(plant, plan, order_timings(plant, plan))

    assert said.startswith("Body of Tank may be 8 days late") and "meets" not in said


def test_each_due_date_stands_against_its_finish():
    assert finish_table(PLANT, PLAN).fillna(0).to_numpy().tolist() == [
        ["Tank", 0, 200, "29 Jan 2027", "31 Mar 2027", "2 months late", 2000],
        ["Pump", 0.6, 120, "18 Dec 2026", "29 Jan 2027", "1 month late", 0],
        ["Drum", 0, 150, "1 Feb 2027", "26 Feb 2027", "May be 25 days late", 0],
        ["Vent", 1, 0, "31 Mar 2027", "", "Done", 0],
    ]


def test_lateness_adds_up_by_period_and_by_centre():
    assert list(costs_by_period(PLANT, PLAN)["Total"]) == [250, 1250, 1250, 250]
    by_centre = costs_by_centre(PLANT, PLAN)[["Work centre", "Total"]]
    assert by_centre.to_numpy().tolist() == [["Welding", 1000], ["(late orders)", 2000]]


def test_a_bought_part_is_needed_by_its_due_date_and_not_by_the_horizon():
    plant = plant_of(
        job("Coil", 80, 2, 3, late_cost=5),
        periods=6,
        order_parts=[OrderPart(order="Coil", part="Body", subcontract_price=900)],
    )

    (action,) = actions(plant, checked_plan(plant, bought={("Coil", "Body")}))

    assert list(action.periods) == [2]
    assert action.detail == "Part Body, 80 h of work, needed by period 3"


def test_the_timeline_draws_late_work_and_links():
    drawn = {
        trace.name: trace for trace in gantt_chart(PLANT, part_timings(PLANT, PLAN, "Tank")).data
    }

    assert (drawn["Late"].base, drawn["Late"].y) == ((1.5, 2.5), (0, 1))
    assert (drawn["Comes after"].x, drawn["Comes after"].y) == ((2, 3, None), (0, 1, None))


def test_a_comparison_has_lateness_if_any_side_can_and_keeps_half_a_person():
    plant, result = workshop()
    both = [Alternative("Plain", plant, result), Alternative("Live", PLANT, RESULT)]

    assert list(cost_table(both).loc["Lateness"]) == [0, 2000]
    assert ["Peak headcount", "4", "2.5 (−1.5)"] in side_by_side(both).to_numpy().tolist()
    assert "keeps its 2.5 people" in headlines.workforce_headline(PLANT, PLAN)


def test_the_download_leads_with_what_is_late_and_reads_back():
    write_workbook(file := io.BytesIO(), PLANT, RESULT)

    book = load_workbook(file)
    assert book["Summary"]["A2"].value.startswith("2 orders finish late")
    assert book["Finishes"]["F4"].value == "May be 25 days late"
    assert read_workbook(file.getvalue()) == PLANT
