from datetime import date

import pytest

from capacity_model.plan import Reason
from capacity_model.plant import CalendarEntry
from capacity_model.reports.charts import capacity, schedule, theme, workforce
from capacity_model.reports.charts.gantt import gantt_chart
from capacity_model.reports.charts.shortage import shortage_chart
from capacity_model.reports.results.loads import filling_table, load_table
from capacity_model.reports.results.timeline import order_timings
from tests.planned import awkward_names, checked_plan, fifty_centres_for_three_years, workshop
from tests.plants import centre, job, plant_of

PLANT, RESULT = workshop()
LOADS = load_table(PLANT, RESULT.plan)


def traces(figure):
    return {trace.name: trace for trace in figure.data}


def levels(line):
    """A step line's values in the periods of the horizon."""
    return list(line.y[1:-1])


def test_the_buffer_is_drawn_on_top_of_the_load_under_the_capacity_lines():
    drawn = traces(capacity.capacity_chart(PLANT, LOADS, "Welding"))

    assert list(drawn)[:4] == ["Committed workload", "Committed orders", "Proposals", "Buffer"]
    assert list(drawn["Buffer"].y) == [6, 0, 0, 0]
    assert levels(drawn["Regular capacity"]) == [100, 200, 300, 100]
    assert levels(drawn["With overtime"]) == [110, 220, 330, 110]
    assert "Max hours" not in drawn


def test_closed_periods_are_marked():
    assert list(traces(capacity.capacity_chart(PLANT, LOADS, "Cutting"))["Closed"].x) == [3]
    cells, crosses = capacity.utilisation_chart(PLANT, LOADS).data
    assert cells.hovertext[1][2] == "Cutting, 3: closed"
    assert (list(crosses.x), list(crosses.y)) == ([3], [1])


def test_a_centre_keeps_its_colour_when_it_is_shown_alone():
    together = traces(capacity.load_per_centre_chart(PLANT, LOADS))
    alone = traces(workforce.headcount_chart(PLANT, LOADS[LOADS["Work centre"] == "Cutting"]))

    assert alone["Cutting"].line.color == together["Cutting"].marker.color
    assert together["Welding"].marker.color != together["Cutting"].marker.color


def test_the_fixed_periods_are_shaded_and_periods_read_as_dates():
    plant, result = workshop(first_period=date(2027, 1, 1))

    layout = workforce.headcount_chart(plant, load_table(plant, result.plan)).layout

    assert [(shape.x0, shape.x1) for shape in layout.shapes] == [(0.5, 1.5)]
    assert layout.xaxis.labelalias["4"] == "Apr 2027"


def test_more_centres_than_colours_make_a_heat_map():
    plant, result = fifty_centres_for_three_years()

    (cells,) = workforce.headcount_chart(plant, load_table(plant, result.plan)).data

    assert cells.z.shape == (50, 156)


def test_the_gantt_chart_puts_work_inside_windows():
    drawn = traces(gantt_chart(PLANT, order_timings(PLANT, RESULT.plan)))

    spans = {name: list(zip(bar.y, bar.base, bar.x, strict=True)) for name, bar in drawn.items()}

    assert spans == {  # row, start, length
        "Release to deadline": [(0, 0.5, 4), (1, 1.5, 2), (2, 2.5, 2), (3, 3.5, 1)],
        "Committed orders": [(0, 0.5, 1), (0, 1.5, 1), (0, 2.5, 1)],
        "Proposals": [(2, 2.5, 1), (2, 3.5, 1)],
        "Bought": [(1, 1.5, 1)],
        "Declined": [(3, 3.5, 1)],
    }
    # Tank works 110, 220 and 210 h, and the shade runs from 0.3 to 1.
    shades = [0.3 + 0.7 * hours / 220 for hours in (110, 220, 210)]
    assert drawn["Committed orders"].marker.opacity == pytest.approx(shades)


def test_a_bar_is_broken_down_by_order():
    def filling(*where):
        (bars,) = (figure := capacity.filling_chart(filling_table(PLANT, RESULT.plan, *where))).data
        return dict(zip(figure.layout.yaxis.ticktext, bars.x, strict=True))

    assert filling(3) == {"Tank": 210, "Drum": 100}
    assert filling(1) == {"Tank": 60 + 50, "Committed workload": 40}
    assert filling(1, "Cutting") == {"Tank": 50}


def test_max_hours_show_only_where_they_are_near():
    def chart(*calendar):
        plant = plant_of(periods=2, centres=[centre(max_hours=250)], calendar=calendar)
        return capacity.capacity_chart(plant, load_table(plant, checked_plan(plant)))

    assert traces(chart())["Max hours"].visible == "legendonly"
    binding = chart(CalendarEntry(work_centre="Welding", period=2, max_hours=80))
    assert traces(binding)["Max hours"].visible is None
    assert binding.layout.yaxis.range == (0, 120)  # a fifth above the 100 regular hours


def test_progress_accumulates():
    drawn = traces(schedule.part_progress_chart(PLANT, RESULT.plan, "Tank", "Body"))

    assert list(drawn["Welding"].y) == pytest.approx([60 / 490, 280 / 490, 1, 1])


def test_names_reach_plotly_as_text():
    plant, result = awkward_names()

    gantt = gantt_chart(plant, order_timings(plant, result.plan))
    legend = traces(capacity.load_per_centre_chart(plant, load_table(plant, result.plan)))

    expected = ["2024", "&lt;b&gt;x&lt;/b&gt;", "&#36;a&#36;", "=1+1"]
    assert list(gantt.layout.yaxis.ticktext[:4]) == list(legend)[:4] == expected


def test_a_long_name_keeps_both_ends():
    assert theme.label("Heavy plate rolling, bay north, line 12") == "Heavy plate rolling… line 12"


def test_a_shortage_sticks_out_above_the_most_hours_available():
    plant = plant_of(
        job("Tank", 90, 2, 2), periods=3, committed=[130, 30], centres=[centre(), centre("Cutting")]
    )
    reasons = [
        Reason(message="", work_centre="Welding", periods=(1,), hours_short=30),
        Reason(message="", work_centre="Welding", periods=(2,), hours_short=20),
        Reason(message="", work_centre="Cutting", periods=(3,), hours_short=5),
        Reason(message="A window is too short."),
    ]

    drawn = traces(shortage_chart(plant, reasons, "Welding"))

    # Each stack is as high as the hours asked for: 130, then 30 + 90.
    assert list(drawn["Committed workload"].y) == [100, 30, 0]
    assert list(drawn["Needed for orders"].y) == [0, 70, 0]
    assert list(drawn["Hours short"].y) == [30, 20, 0]
    assert drawn["Hours short"].marker.color == theme.RED
    assert levels(drawn["Most hours available"]) == [100, 100, 100]
