from dataclasses import replace
from datetime import date

from capacity_model.plant import CalendarEntry, Milestone, OrderPart, ProductPart
from capacity_model.reports.results.differences import Difference, differences
from tests.plants import job, plant_of

PLANT = plant_of(job("PJ26", 100, 1, 12), job("PJ01", 50), periods=14, committed=[80])


def in_words(after, before=PLANT):
    return [str(difference) for difference in differences(before, after)]


def test_a_moved_deadline_names_its_cell():
    assert differences(PLANT, PLANT.with_order("PJ26", deadline=14)) == [
        Difference("Orders", "PJ26", "deadline", "12", "14")
    ]


def test_periods_read_as_dates_where_there_is_a_first_period():
    dated = PLANT.with_settings(first_period=date(2027, 1, 1))

    assert in_words(dated.with_order("PJ26", deadline=14), dated) == [
        "PJ26: deadline Dec 2027 → Feb 2028"
    ]


def test_row_order_and_rows_that_override_nothing_do_not_count():
    same = replace(
        PLANT,
        orders=PLANT.orders[::-1],
        order_parts=(OrderPart(order="PJ01", part="Body"),),
        calendar=(CalendarEntry(work_centre="Welding", period=2),),
    )

    assert in_words(same) == []


def test_blank_differs_from_zero_and_values_read_as_in_the_workbook():
    changed = PLANT.with_settings(gamma=1.5).with_work_centre(
        "Welding", max_hours=0, salary=4950.5, deviation=0.07, overtime_allowed=False
    )

    assert in_words(changed) == [
        "Settings: gamma 0 → 1.5",
        "Welding: max hours blank → 0",
        "Welding: salary 0 → 4,950.5",
        "Welding: deviation 0% → 7%",
        "Welding: overtime allowed yes → no",
    ]


def test_a_new_override_is_a_change_from_the_usual_value():
    changed = replace(
        PLANT,
        order_parts=(OrderPart(order="PJ01", part="Body", subcontract="never"),),
        committed_workload=(),
        calendar=(CalendarEntry(work_centre="Welding", period=2, overtime_hours=25),),
    )

    assert in_words(changed) == [
        "PJ01, Body: subcontract allowed → never",
        "Welding, period 1: committed hours 80 → 0",
        "Welding, period 2: overtime hours blank → 25",
    ]


def test_added_and_removed_orders():
    other = plant_of(job("PJ26", 100, 1, 12), job("PJ27", 50), periods=14, committed=[80])

    assert in_words(other)[:2] == ["PJ01: order removed", "PJ27: order added"]


def test_columns_named_after_work_centres():
    def plant(hours, share):
        return replace(
            PLANT,
            products=(ProductPart(product="Boiler", part="Drum", hours={"Welding": hours}),),
            milestones=(Milestone(name="1", shares={"Welding": share}),),
        )

    assert in_words(plant(1200, 0.3), plant(1000, 0.25)) == [
        "Boiler, Drum: Welding hours 1,000 → 1,200",
        "Standard cadence, milestone 1: Welding share 25% → 30%",
    ]
