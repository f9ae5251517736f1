import pytest

from capacity_model.studies.sweep import charts
from tests.buffered import tank_plant, tank_sweep


def test_whiskers_span_what_the_bounds_prove():
    (bars,) = charts.extra_cost_chart(tank_plant().settings, tank_sweep(slack=150)).data

    # The true extra costs lie in 0-250 and in 50-350.
    assert (bars.x, bars.y) == (("0", "0.2", "0.5"), (0, 100, 200))
    assert (bars.error_y.arrayminus, bars.error_y.array) == ((0, 100, 150), (0, 150, 150))


def test_risk_is_drawn_against_the_accepted_level():
    figure = charts.risk_chart(tank_sweep(), "uniform", 0.3)

    assert figure.data[0].y == pytest.approx([0.5, 0.389, 0.25], abs=0.015)
    assert figure.layout.shapes[0].y0 == 0.3
    assert figure.layout.xaxis.categoryarray == ("0", "0.2", "0.5", "1")


def test_the_heat_map_covers_the_fixed_periods_only():
    (cells,) = charts.risk_heat_map(tank_plant(), tank_sweep().at(0.5).risks["uniform"]).data

    assert cells.z.tolist() == [[pytest.approx(0.25, abs=0.015)]]
