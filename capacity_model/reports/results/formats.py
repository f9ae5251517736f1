"""How a result table's figures read, the same on screen and in a download."""

import pandas as pd
from pandas.api.types import is_numeric_dtype

from capacity_model.plant import Settings
from capacity_model.reports.results.lateness import when_label

_PERIOD_COLUMNS = ("Period", "Release", "Back", "Deadline")
_SHARE_COLUMNS = ("Share", "Utilisation", "Done")
_PEOPLE_COLUMNS = ("Employees", "Peak headcount")


def with_dates(settings: Settings, table: pd.DataFrame) -> pd.DataFrame:
    """The table with its periods as dates, where the plant has a First period."""
    if settings.first_period is None:
        return table
    periods = {name: table[name].tolist() for name in _PERIOD_COLUMNS if name in table}
    labels = {p: when_label(settings, p) for p in set().union(*periods.values())}
    return table.assign(**{name: [labels[p] for p in periods[name]] for name in periods})


def periods_first(settings: Settings, table: pd.DataFrame) -> pd.DataFrame:
    """A table indexed by period, whose columns users may have named, with a Period column."""
    periods = with_dates(settings, pd.DataFrame({"Period": table.index}))
    return pd.concat([periods, table.reset_index(drop=True)], axis="columns")


def is_share(column: pd.Series) -> bool:
    return column.name in _SHARE_COLUMNS and is_numeric_dtype(column)


def decimals(column: pd.Series) -> int:
    """Whole numbers, unless the column's figures are people, or so small that decimals matter."""
    figures = column.dropna().abs()
    telling = column.name in _PEOPLE_COLUMNS or figures.max() < 100
    return 2 if telling and (figures.round(2) % 1).any() else 0
