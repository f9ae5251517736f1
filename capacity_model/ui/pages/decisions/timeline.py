"""The orders on a timeline. A release or a deadline is dragged there, or typed."""

from collections import defaultdict
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from capacity_model.plan import Plan
from capacity_model.plant import WINDOW, Plant, When, as_typed
from capacity_model.plant.edits import with_order_window
from capacity_model.plant.periods import period_end, period_label, period_start
from capacity_model.reports.charts import theme
from capacity_model.reports.results.lateness import when_label
from capacity_model.store.scenarios import Scenario
from capacity_model.ui.shell.controls import control
from capacity_model.ui.shell.editing import edit_plant
from capacity_model.ui.shell.session import this_tab, value_of

_SCRIPT, _STYLE = (Path(__file__).with_suffix(end).read_text("utf-8") for end in (".js", ".css"))


def show_timeline(scenario: Scenario, baseline: Plant, plan: Plan | None) -> None:
    plant = scenario.plant
    if not (rows := timeline_rows(plant, baseline, plan)):
        return
    with st.container(horizontal=True, vertical_alignment="center", key="board_timeline_head"):
        st.caption("Drag either end of an order: its release or its deadline.", width="stretch")
        with st.popover("Type a date", type="tertiary"):
            _show_typed_window(scenario, [row["name"] for row in rows])
    data = {
        "periods": [period_label(plant.settings, period) for period in plant.periods],
        "rows": rows,
        "late": theme.CATEGORY_COLOURS["Lateness"],
        # A refused drag changes no data, and its handle must still go back.
        "moves": this_tab().drags,
    }
    mount = st.components.v2.component("order_timeline", js=_SCRIPT, css=_STYLE)
    key = f"board_timeline_{scenario.id}"
    mount(key=key, data=data, on_moved_change=partial(_dragged, scenario, key))


def timeline_rows(plant: Plant, baseline: Plant, plan: Plan | None) -> list[dict[str, Any]]:
    """In the order book's order, so that a row stays put when it is dragged."""
    hours: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for work in plan.schedule if plan else ():
        hours[work.order][work.period] += work.hours
    before = {order.name: [order.release, order.deadline] for order in baseline.orders}
    return [
        {
            "name": order.name,
            "release": order.release,
            "deadline": order.deadline,
            "typed": [
                when_label(plant.settings, when or 0) for when in as_typed(plant.settings, order)
            ],
            "baseline": before.get(order.name),
            "hours": [round(hours[order.name][period]) for period in plant.periods],
            "colour": theme.CATEGORY_COLOURS[
                "Proposals" if order.status == "Proposal" else "Committed orders"
            ],
        }
        for order in plant.orders
        if order.include != "no"
    ]


def _dragged(seen: Scenario, key: str) -> None:
    if move := value_of(key, {}).get("moved"):
        this_tab().drags += 1
        if move["end"] in WINDOW:
            _move(seen, move["order"], move["end"], int(move["period"]))


def _move(seen: Scenario, order: str, end: str, when: When) -> None:
    if when is not None:
        edit_plant(seen, lambda plant: with_order_window(plant, order, **{end: when}))


def _show_typed_window(scenario: Scenario, names: list[str]) -> None:
    settings = scenario.plant.settings
    name = st.selectbox("Order to move", names, width=280)
    order = next(order for order in scenario.plant.orders if order.name == name)
    ends = zip(WINDOW, as_typed(settings, order), (period_start, period_end), strict=True)
    for end, when, day_of in ends:
        whose, move = f"{end} {scenario.id} {name}", partial(_move, scenario, name, end)
        if settings.first_period is None:
            period = getattr(order, end)
            st.number_input(end.capitalize(), value=period, step=1, **control(whose, period, move))
        else:
            day = day_of(settings, when) if isinstance(when, int) else when
            st.date_input(
                end.capitalize(),
                value=day,
                min_value=date(1900, 1, 1),
                max_value=date(2999, 1, 1),
                format="YYYY-MM-DD",
                **control(whose, day, move),
            )
