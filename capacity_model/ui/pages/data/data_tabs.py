"""The tabs of the Data page: what was understood, the settings, and one for each other sheet."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from capacity_model.plant import Plant
from capacity_model.plant.demand import committed_by_centre, hours_by_centre, parts_of
from capacity_model.store.scenarios import Scenario
from capacity_model.tables import schema
from capacity_model.tables.editing.sheets import sheet_grid
from capacity_model.tables.versions import settings_used, sheets_used
from capacity_model.ui.editors.grid_editor import edit_grid
from capacity_model.ui.editors.setting_fields import setting_field
from capacity_model.ui.shell.answers import answer, show_table
from capacity_model.wording import counted, hours, listed

SUMMARY = "Summary"

_ROWS_HELP = "Add a row at the bottom. To remove rows, tick them on the left and press Delete."
_CASCADE_HELP = "Renaming or removing one does the same in the other tables."
_SETTING_WIDGETS: dict[str, Callable[..., Any]] = {
    "periods": partial(st.number_input, min_value=1, step=1),
    "first_period": partial(st.date_input, min_value=date.min, max_value=date.max),
    "period_length": st.selectbox,
    "working_days": st.text_input,
    "currency": st.text_input,
    "fixed_capacity_periods": partial(st.number_input, min_value=0, step=1),
    "minimum_employment_periods": partial(st.number_input, min_value=0, step=1),
    "gamma": partial(st.number_input, min_value=0.0, step=1.0, format="%g"),
    "protect_current_staff": st.toggle,
    "dates_inside_a_period": st.selectbox,
    "late_cost": st.text_input,
    "usual_load": st.text_input,
    "no_layoffs": st.toggle,
    "hiring_freeze": st.toggle,
}
_ON_THE_LEFT = (
    "periods",
    "first_period",
    "period_length",
    "dates_inside_a_period",
    "working_days",
    "currency",
    "late_cost",
)
_RENAMED_EVERYWHERE = (schema.ORDERS, schema.WORK_CENTRES, schema.PRODUCTS)


def all_columns_toggle() -> bool:
    return st.toggle(
        "All columns",
        key="all_columns",
        help="Also show what this plant does not use yet: Quantity, Done, Late cost, After, "
        "Efficiency, Agency hours, Holidays, Shared people and more.",
    )


def tab_titles(plant: Plant, all_columns: bool) -> list[str]:
    return [
        SUMMARY,
        *(sheet.name for sheet in (schema.SHEETS if all_columns else sheets_used(plant))),
    ]


def show_tab(scenario: Scenario, tab: str, all_columns: bool) -> None:
    if tab == SUMMARY:
        _show_summary(scenario.plant)
    elif (sheet := schema.sheet_named(tab)) is schema.SETTINGS:
        _show_settings(scenario, all_columns)
    else:
        rows_help = "" if sheet is schema.COMMITTED_WORKLOAD else _ROWS_HELP
        cascade_help = _CASCADE_HELP if sheet in _RENAMED_EVERYWHERE else ""
        st.caption(f"{sheet.help} {rows_help} {cascade_help}")
        build = partial(sheet_grid, sheet=sheet, all_columns=all_columns)
        edit_grid(scenario, f"sheet {sheet.name}", build)


def _show_settings(scenario: Scenario, all_columns: bool) -> None:
    shown = schema.SETTING_ROWS if all_columns else settings_used(scenario.plant)
    rows = {row.field: row for row in shown}
    left, right = st.columns(2, gap="large")
    for field in filter(rows.__contains__, _SETTING_WIDGETS):
        row, widget = rows[field], _SETTING_WIDGETS[field]
        choices: dict[str, Any] = {"options": row.choices} if row.kind == "choice" else {}
        with left if field in _ON_THE_LEFT else right:
            setting_field(scenario, field, widget, row.name, help=row.help, **choices)


def _show_summary(plant: Plant) -> None:
    if not plant.orders:
        st.info(
            "There are no orders yet. Fill in **Work centres**, then **Products** with their "
            "hours, then **Orders**. A one-off order gets its hours in **Activities**."
        )
    parts = parts_of(plant, excluded_too=True)
    left_out = [order.name for order in plant.orders if order.include == "no"]
    counts = {
        "Work centres": len(plant.work_centres),
        f"{plant.settings.period_length.capitalize()}s": plant.settings.periods,
        "Orders": len(plant.orders),
        "Parts": len(parts),
        "Activities": sum(len(part.activities) for part in parts),
    }
    with st.container(horizontal=True):
        for label, count in counts.items():
            st.metric(label, f"{count:,}")
    table = _hours_by_centre(plant)
    exception = f" Left out, with Include = no: {listed(left_out, most=5)}." if left_out else ""
    done = sum(part.hours_done for part in parts_of(plant, finished_too=True))
    progress = f" Already done: {hours(done)}." if done else ""
    answer(
        f"To be planned: {hours(table['Order hours'].iloc[-1])} for "
        f"{counted(len(plant.orders) - len(left_out), 'order')}, on top of "
        f"{hours(table['Committed hours'].iloc[-1])} of committed workload.{progress}{exception}"
    )
    show_table(plant, table)


def _hours_by_centre(plant: Plant) -> pd.DataFrame:
    """With a last row of totals, to hold against the planner's own."""
    left_out = {order.name for order in plant.orders if order.include == "no"}
    columns = {
        "Employees": {centre.name: centre.employees for centre in plant.work_centres},
        "Order hours": hours_by_centre(plant),
        "Committed hours": committed_by_centre(plant),
    }
    if left_out:
        columns["Hours left out"] = hours_by_centre(plant, left_out)
    figures = {title: [*each.values(), sum(each.values())] for title, each in columns.items()}
    return pd.DataFrame({"Work centre": [*columns["Employees"], "All work centres"], **figures})
