from datetime import date, timedelta

import pytest

from capacity_model.plant import Settings
from capacity_model.plant.periods import (
    period_containing,
    period_label,
    period_start,
    periods_in_words,
)

NEW_YEAR = date(2027, 1, 1)


def dated(first=NEW_YEAR, length="month"):
    return Settings(periods=24, first_period=first, period_length=length)


@pytest.mark.parametrize(
    ("settings", "period", "start", "label"),
    [
        (dated(), 1, NEW_YEAR, "Jan 2027"),
        (dated(), 12, date(2027, 12, 1), "Dec 2027"),
        (dated(), 13, date(2028, 1, 1), "Jan 2028"),
        (dated(length="quarter"), 6, date(2028, 4, 1), "Apr 2028"),
        (dated(length="week"), 6, date(2027, 2, 5), "5 Feb 2027"),
        (dated(date(2027, 1, 15)), 2, date(2027, 2, 15), "15 Feb 2027"),
        (dated(date(2027, 1, 31)), 2, date(2027, 2, 28), "28 Feb 2027"),
        (dated(date(2027, 1, 31)), 3, date(2027, 3, 31), "31 Mar 2027"),
        (dated(date(2027, 1, 31)), 14, date(2028, 2, 29), "29 Feb 2028"),
    ],
)
def test_a_period_s_first_day_and_label(settings, period, start, label):
    assert (period_start(settings, period), period_label(settings, period)) == (start, label)


@pytest.mark.parametrize("length", ["week", "month", "quarter"])
@pytest.mark.parametrize("first", [NEW_YEAR, date(2027, 1, 31), date(2027, 11, 30)], ids=str)
def test_a_period_runs_from_its_first_day_to_the_eve_of_the_next(first, length):
    settings = dated(first, length)

    for period in range(-2, 25):
        start = period_start(settings, period)
        assert period_containing(settings, start) == period
        assert period_containing(settings, start - timedelta(days=1)) == period - 1


@pytest.mark.parametrize(
    ("periods", "words"),
    [
        ([4], "period 4"),
        ([4, 4], "period 4"),
        ([2, 1], "periods 1 and 2"),
        ([1, 2, 3], "periods 1 to 3"),
        ([7, 1, 2, 3, 9, 10], "periods 1 to 3, 7, 9 and 10"),
    ],
)
def test_numbered_periods_in_words(periods, words):
    assert periods_in_words(Settings(periods=12), periods) == words


def test_dated_periods_in_words():
    assert periods_in_words(dated(), [4, 5, 6, 9]) == "Apr 2027 to Jun 2027 and Sep 2027"


def test_periods_with_no_first_period_have_no_dates():
    with pytest.raises(ValueError, match="no First period"):
        period_start(Settings(periods=12), 1)
