"""The price of keeping to the plan of record, wherever a plan is shown, and the way out of it."""

from functools import partial

import streamlit as st

from capacity_model.plan import Result
from capacity_model.scenarios.keeping import Keeping, choose, keeping_of
from capacity_model.scenarios.store import Scenario
from capacity_model.studies.keep.words import price_in_words
from capacity_model.ui.frame.session import services
from capacity_model.ui.widgets.text import escape
from capacity_model.wording import money


def shown_result(scenario: Scenario) -> Result | None:
    return keeping_of(services().store, scenario).shown


def show_price(scenario: Scenario, keeping: Keeping) -> None:
    """Nothing while there is no plan of record, or keeping to it is free."""
    record, kept = keeping.record, keeping.kept
    if keeping.awaited:
        st.caption("This is the cheapest plan found. The one nearest to the plan of record is due.")
    if record is None or kept is None or kept.price < 0.5:
        return
    saving = money(kept.price, scenario.plant.settings.currency)
    cheapest = f"This is the cheapest plan found. It saves {saving} by leaving the plan of record."
    with st.container(horizontal=True, vertical_alignment="center"):
        words = price_in_words(scenario.plant, kept) if keeping.wanted else cheapest
        st.caption(escape(words), width="content")
        st.button(
            "Show the cheapest plan" if keeping.wanted else "Keep the plan",
            type="tertiary",
            icon=":material/swap_horiz:",
            on_click=partial(choose, services().store, scenario, record, keep=not keeping.wanted),
        )
