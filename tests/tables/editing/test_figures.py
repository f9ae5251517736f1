import pytest

from capacity_model.plant import Settings
from capacity_model.tables.editing.figures import read_figure
from capacity_model.tables.schema import ORDERS, WORK_CENTRES

CHANCE, PRICE = ORDERS.column("Win chance"), ORDERS.column("Price")
SETTINGS = Settings(periods=3)


@pytest.mark.parametrize(
    "column, text, figure",
    [
        (CHANCE, "40%", 0.4),
        (CHANCE, "40", 0.4),
        (CHANCE, "0,4", 0.4),
        (CHANCE, "12,5", 0.125),
        (CHANCE, "0.015", 0.015),
        (CHANCE, "0.5 %", 0.005),
        (CHANCE, " ", None),
        (PRICE, "€ 1.234,50", 1234.5),
        (WORK_CENTRES.column("Regular hours"), "37:30", 37.5),
        (WORK_CENTRES.column("Max hours"), "no limit", None),
    ],
)
def test_a_figure_is_read_as_in_a_workbook(column, text, figure):
    assert read_figure(text, column, SETTINGS) == figure


@pytest.mark.parametrize(
    "column, text, words",
    [
        (CHANCE, "150", "150%, above the limit of 100%"),
        (CHANCE, "1", "could be 1% or 100%"),
        (WORK_CENTRES.column("Efficiency"), "1.2", "could be 1.2% or 120%"),
        (CHANCE, "likely", "not a number"),
        (PRICE, "1,500", "could be 1500 or 1.5"),
    ],
)
def test_a_doubtful_figure_is_not_guessed(column, text, words):
    assert words in read_figure(text, column, SETTINGS).problem


def test_a_known_decimal_point_settles_a_thousand():
    assert read_figure("1,500", PRICE, SETTINGS, decimal_point=True) == 1500
