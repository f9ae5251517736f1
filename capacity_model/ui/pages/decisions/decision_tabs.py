"""The tabs under the board: the thesis's five groups of decisions, help, and uncertainty."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from capacity_model.plan.finishes import may_run_late
from capacity_model.plant import Plant
from capacity_model.plant.capacity import sources_of
from capacity_model.plant.demand import parts_of
from capacity_model.plant.sources import AGENCY
from capacity_model.reports.charts.cadence import cadence_chart
from capacity_model.store.scenarios import Scenario
from capacity_model.tables import schema
from capacity_model.tables.editing import decisions
from capacity_model.tables.editing.grid import Grid
from capacity_model.tables.editing.sheets import sheet_grid
from capacity_model.ui.editors.grid_editor import edit_grid
from capacity_model.ui.editors.setting_fields import setting_field

_NO_ORDERS = "There are no orders with hours yet. Add them on the **Data** page."


@dataclass(frozen=True)
class Desk:
    """The scenario being decided on, and its baseline."""

    scenario: Scenario
    origin: Scenario | None

    def grid(self, name: str, build: Callable[..., Grid], **options: Any) -> None:
        edit_grid(self.scenario, name, partial(build, **options), self.origin)

    def setting(self, field: str, widget: Callable[..., Any], label: str, **options: Any) -> None:
        setting_field(self.scenario, field, widget, label, self.origin, **options)

    def in_use(self, table: str, field: str) -> list[str]:
        """An optional column: shown once a row has it, here or in the baseline."""
        plants = [each.plant for each in (self.scenario, self.origin) if each]
        rows = (row for plant in plants for row in getattr(plant, table))
        return [field] if any(getattr(row, field) is not None for row in rows) else []


def demand(desk: Desk) -> None:
    _heading(
        "Proposals and deadlines",
        "Choose which orders to plan, and by when. With Include on auto, the plan takes an order "
        "only if its Price covers what it adds to cost.",
    )
    if desk.scenario.plant.orders:
        fields = [
            *desk.in_use("orders", "customer"),
            "product",
            "status",
            "include",
            "deadline",
            "price",
        ]
        desk.grid("orders", decisions.orders_grid, fields=[*fields, *_late_cost_field(desk)])
        desk.setting(
            "late_cost",
            st.text_input,
            "Late cost",
            placeholder="none",
            help="Lets any order run late, at this cost for each period. An order's own beats it.",
            width=300,
        )
    else:
        st.info(_NO_ORDERS)
    _heading("Committed workload", "Hours in each period that are promised and cannot be moved.")
    desk.grid("committed workload", decisions.committed_workload_grid)


def supply(desk: Desk) -> None:
    if not desk.scenario.plant.orders:
        st.info(_NO_ORDERS)
        return
    _heading(
        "Parts: release and subcontracting",
        "Hold a part back until its material arrives, and allow, forbid or force buying it in. "
        "A blank follows the order or the standard price. A part with no price is always made.",
    )
    order = _order_picker(desk.scenario.plant, "parts_of")
    desk.grid("parts", decisions.parts_grid, order=order)
    _heading(
        "Orders: release", "No part of an order starts before its drawings and material are in."
    )
    desk.grid("releases", decisions.orders_grid, fields=["product", "release", "deadline"])


def capacity(desk: Desk) -> None:
    _heading(
        "Max hours and overtime",
        "Max hours is what a centre's machines and floor allow in a period, whatever the "
        "headcount. Overtime hours are per employee.",
    )
    fields = [
        "max_hours",
        "overtime_allowed",
        "overtime_hours",
        *desk.in_use("work_centres", "max_crew"),
    ]
    desk.grid("centre limits", decisions.centres_grid, fields=fields)
    _heading(
        "Overtime in single periods",
        "Hours per employee, one column a period. A number authorises them, 0 forbids them, and a "
        "blank follows the table above.",
    )
    desk.grid("overtime by period", decisions.calendar_grid, field="overtime_hours")
    _heading(
        "Max hours in single periods",
        "One column a period. 0 closes the centre, and a blank follows the first table.",
    )
    desk.grid("max hours by period", decisions.calendar_grid, field="max_hours")


def employees(desk: Desk) -> None:
    _heading("Headcount limits", "The plan hires and lets go within these limits.")
    desk.setting(
        "protect_current_staff",
        st.toggle,
        "Protect current staff",
        help="Today's people count as hired in period 1, so nobody is let go within the minimum "
        "employment (ME).",
    )
    fields = ["employees", "min_employees", "max_employees"]
    desk.grid("headcounts", decisions.centres_grid, fields=fields)


def help_from_others(desk: Desk) -> None:
    _heading(
        "Agency hours",
        "The most hours that a work centre can hire in, in a period, and what each costs. "
        "They can be used in the fixed periods too.",
    )
    desk.grid("agency", decisions.centres_grid, fields=["agency_hours", "agency_cost"])
    if AGENCY in sources_of(desk.scenario.plant):
        _heading("Agency hours in single periods", "A blank follows the table above.")
        desk.grid("agency by period", decisions.calendar_grid, field="agency_hours")
    _heading("Shared people", f"{schema.SHARED_PEOPLE.help} Add a row for each pair.")
    desk.grid("shared people", sheet_grid, sheet=schema.SHARED_PEOPLE)


def production_flow(desk: Desk) -> None:
    plant = desk.scenario.plant
    _heading(
        "Cadence",
        "How a part's work centres keep in step: none goes past a milestone until all have "
        "reached it. Add milestones and other cadences on the Data page.",
    )
    if cadences := list(dict.fromkeys(row.cadence for row in plant.milestones)):
        cadence = st.selectbox("Cadence", cadences, width=300) if cadences[1:] else cadences[0]
        st.plotly_chart(cadence_chart(plant, cadence, desk.origin.plant if desk.origin else None))
        desk.grid("cadence", decisions.cadence_grid, cadence=cadence)
    else:
        st.info("This plant has no cadence, so a part's work centres are free of each other.")
    _heading(
        "Intensity by work centre",
        "The least and the most of an activity's hours that are worked in one period. At most "
        "50% means that it takes two periods or more.",
    )
    fields = ["min_intensity", "max_intensity"]
    desk.grid("centre intensity", decisions.centres_grid, fields=fields)
    if plant.orders:
        _heading("Intensity by activity", "A blank follows the work centre.")
        order = _order_picker(plant, "intensity_of")
        desk.grid("activity intensity", decisions.activities_grid, order=order, fields=fields)


def uncertainty(desk: Desk) -> None:
    plant = desk.scenario.plant
    fixed = range(1, min(plant.settings.fixed_capacity_periods, plant.settings.periods) + 1)
    if not fixed:
        st.warning(
            "Gamma does nothing here: it protects the fixed capacity periods, and there are none "
            "(FC = 0). Set them on the board above."
        )
    else:
        if not any(each.deviation for part in parts_of(plant) for each in part.activities):
            st.warning("Gamma does nothing here: no activity has a deviation. Set one below.")
        _heading(
            "Gamma by work centre and period",
            "One column a fixed period. A blank follows the board’s Gamma.",
        )
        desk.grid("gamma by period", decisions.calendar_grid, field="gamma", periods=fixed)
    _heading("Deviation by work centre", "How much longer than estimated an activity may take.")
    desk.grid("centre deviation", decisions.centres_grid, fields=["deviation"])
    if plant.orders:
        _heading("Uncertainty by order", "Multiplies the deviation of each of its activities.")
        desk.grid(
            "order uncertainty", decisions.orders_grid, fields=["product", "uncertainty_factor"]
        )
        _heading("Deviation by activity", "A blank follows the work centre and the order.")
        order = _order_picker(plant, "deviation_of")
        desk.grid(
            "activity deviation", decisions.activities_grid, order=order, fields=["deviation"]
        )


TABS = {
    "Demand": demand,
    "Supply": supply,
    "Capacity": capacity,
    "Employees": employees,
    "Agency and loans": help_from_others,
    "Production flow": production_flow,
    "Uncertainty": uncertainty,
}


def _late_cost_field(desk: Desk) -> list[str]:
    plants = [each.plant for each in (desk.scenario, desk.origin) if each]
    return ["late_cost"] if any(map(may_run_late, plants)) else desk.in_use("orders", "late_cost")


def _heading(title: str, explanation: str) -> None:
    with st.container(gap=None):
        st.subheader(title, anchor=False)
        st.caption(explanation)


def _order_picker(plant: Plant, key: str) -> str | None:
    names = [order.name for order in plant.orders]
    return st.selectbox("Order", names, index=None, placeholder="All orders", key=key, width=300)
