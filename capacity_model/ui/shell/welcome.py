"""What Overview shows until a scenario is first planned: what is to be planned."""

import streamlit as st

from capacity_model.reports.charts.capacity import order_book_chart
from capacity_model.store.samples import add_small_shop
from capacity_model.store.scenarios import Scenario
from capacity_model.ui.shell.navigation import page
from capacity_model.ui.shell.session import open_new, services
from capacity_model.ui.widgets.text import escape
from capacity_model.wording import counted


def show_welcome(scenario: Scenario) -> None:
    plant, settings = scenario.plant, scenario.plant.settings
    orders = counted(sum(order.include != "no" for order in plant.orders), "order")
    st.markdown(
        f"{escape(scenario.note)} A plan finds the cheapest way to get {orders} through "
        f"{counted(len(plant.work_centres), 'work centre')} over "
        f"{counted(settings.periods, settings.period_length)}: when to do the work, whom to hire "
        "or let go, and where to use overtime or a supplier."
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        offer_next_steps()
    # A first chart also has the browser fetch Plotly now, and not once the plan is waiting.
    if (figure := order_book_chart(plant)).data:
        st.subheader("Work to be planned", anchor=False)
        st.plotly_chart(figure, config={"displayModeBar": False}, alt="Work to be planned")


def offer_next_steps() -> None:
    """While the store holds one scenario, the planner has most likely just arrived."""
    if len(services().store.names()) == 1:
        st.page_link(page("Decisions"), label="Try a decision")
        st.page_link(page("Data"), label="Load your own plant")
        st.button(
            "Open small shop",
            type="tertiary",
            icon=":material/construction:",
            on_click=_open_small_shop,
            help="Another sample: eight orders, work half done, an overdue order and holidays.",
        )


def _open_small_shop() -> None:
    open_new(add_small_shop)
