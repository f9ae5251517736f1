"""What a new plant needs to know that its export does not say."""

from typing import Any

import streamlit as st

from capacity_model.plant import Plant
from capacity_model.tables.importing.new_plant import OVERTIME_RATE, USUAL_HOURS
from capacity_model.tables.importing.preview import Preview
from capacity_model.tables.limits import MOST_EMPLOYEES
from capacity_model.ui.importing.draft import Draft
from capacity_model.ui.importing.words import match_centres

_MOST_MONEY = 1e8
_WIDTH = 165


def ask_about_shop(draft: Draft, plant: Plant, preview: Preview) -> None:
    def ask(label: str, name: str, *, per: float = 1, blank: Any = None, **options: Any) -> None:
        def take(typed: float | None) -> None:
            draft.change_shop(**{name: blank if typed is None else typed / per})

        own = getattr(draft.shop, name)
        bound = draft.bound(f"shop {name}", own and round(own * per, 6), take)
        options = {"min_value": 0.0, "max_value": _MOST_MONEY, "step": 1.0} | options
        st.number_input(label, value=None, format="%g", width=_WIDTH, **options, **bound)

    # It also keeps the table's toolbar off the Apply button.
    st.caption("The crew is fixed: nobody is hired or let go. You can change all this later.")
    centres, shop = st.columns([3, 2])
    with centres:
        match_centres(draft, plant, preview)
    with shop, st.container(horizontal=True):
        most = float(MOST_EMPLOYEES)
        ask("People, where blank", "people", max_value=most)
        ask("Pay an hour, where blank", "hourly_pay", blank=0.0)
        ask(
            "Overtime, h a week",
            "overtime",
            per=USUAL_HOURS["week"],
            blank=0.0,
            max_value=USUAL_HOURS["week"],
            help=f"The most for one person on a 40 h week. It costs {OVERTIME_RATE} times the pay.",
        )
        ask(
            "Most people on a job",
            "max_crew",
            min_value=0.1,
            max_value=most,
            placeholder="no limit",
            help="On one step at a time. It keeps a big weld from taking every welder for a week.",
        )
        ask(
            "A late week costs",
            "late_week",
            step=100.0,
            placeholder="never late",
            help="For each order that has no damages of its own. With a blank, deadlines are hard, "
            "and an overloaded shop gets no plan.",
        )
        ask(
            "Usual load, %",
            "usual_load",
            per=100,
            max_value=200.0,
            step=5.0,
            placeholder="no new orders",
            help="How busy the shop usually is. It counts once you let the plan hire and let go: "
            "new orders are then expected to fill this share of today's regular hours.",
        )
