"""A better plan that a study has found for a scenario, its saving, and the way to take it."""

from functools import partial

import streamlit as st

from capacity_model.store.offers import Offer, offer_for, take
from capacity_model.store.scenarios import Scenario
from capacity_model.ui.shell.session import may_edit, services, tell
from capacity_model.ui.widgets.text import escape
from capacity_model.wording import money


def show_offer(scenario: Scenario, *, named: bool = False) -> None:
    """Nothing, unless there is one. `named` is for a page with several scenarios."""
    if (offer := offer_for(services().store, scenario)) is None:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(escape(_in_words(scenario, offer, named)), width="content")
        st.button(
            "Use that plan",
            key=f"offer {scenario.id} {scenario.fingerprint}",
            type="tertiary",
            icon=":material/savings:",
            disabled=not may_edit(),
            on_click=partial(_take, scenario, offer),
        )


def _in_words(scenario: Scenario, offer: Offer, named: bool) -> str:
    amount = money(abs(offer.saving), scenario.plant.settings.currency)
    found = f"has been found for {scenario.name}" if named else "has been found"
    if offer.sooner:
        price = f"saves {amount}" if offer.saving >= 0 else f"costs {amount} more"
        return f"A plan that finishes an overdue order sooner {found}. It {price}."
    risk = ", but its risk may differ" * (services().store.held_result(scenario) is not None)
    return f"A cheaper plan {found}. It saves {amount}{risk}."


def _take(scenario: Scenario, offer: Offer) -> None:
    take(services().store, scenario, offer)
    tell(f"{scenario.name} now has that plan.", good=True)
