"""The price of keeping to the plan of record, wherever a plan is shown, and the way out of it."""

from functools import partial

import streamlit as st

from capacity_model.plan import Result
from capacity_model.store.keeping import Keeping, choose, keeping_of
from capacity_model.store.offers import offer_for
from capacity_model.store.scenarios import Scenario
from capacity_model.studies.keep_plan.words import price_in_words
from capacity_model.ui.shell.offers import show_offer
from capacity_model.ui.shell.session import may_edit, services
from capacity_model.ui.widgets.text import escape
from capacity_model.wording import money


def shown_result(scenario: Scenario) -> Result | None:
    return keeping_of(services().store, scenario).shown


def show_choices(scenario: Scenario, keeping: Keeping) -> None:
    """The other plans that the scenario could have. It takes no room if there are none."""
    if keeping.record is not None or offer_for(services().store, scenario):
        with st.container(gap="xsmall"):
            show_price(scenario, keeping)
            show_offer(scenario)


def show_price(scenario: Scenario, keeping: Keeping) -> None:
    """Nothing while there is no plan of record, or keeping to it is free."""
    record, kept = keeping.record, keeping.kept
    if keeping.held and record and keeping.shown and keeping.shown.plan != record.plan:
        _offer_nearest(scenario)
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


def _offer_nearest(scenario: Scenario) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("This plan is as it was saved, not kept to the plan of record.", width="content")
        st.button(
            "Keep to the plan of record",
            type="tertiary",
            icon=":material/swap_horiz:",
            disabled=not may_edit(),
            on_click=partial(services().store.release_plan, scenario),
        )
