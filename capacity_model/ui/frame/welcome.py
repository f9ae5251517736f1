"""What Overview shows until a scenario is first planned: its size, and where to find what."""

from itertools import cycle

import streamlit as st

from capacity_model.charts.capacity import order_book_chart
from capacity_model.scenarios.samples import add_small_shop
from capacity_model.scenarios.store import Scenario
from capacity_model.ui.frame.navigation import page
from capacity_model.ui.frame.session import open_new, services
from capacity_model.ui.frame.text import escape
from capacity_model.wording import counted

_QUESTIONS = {
    "Data": "Is my data in, and right?",
    "Decisions": "What if we change something?",
    "Capacity": "Where are we tight?",
    "Workforce": "Whom do we hire, and when?",
    "Schedule": "When is each order worked on?",
    "Costs": "Where does the money go?",
    "Robustness": "What does safety cost?",
    "Compare": "Which plan is better, and why?",
    "Quote": "Can we take this order, and by when?",
    "Scenarios": "Which what-ifs do we have?",
}


def show_welcome(scenario: Scenario) -> None:
    plant, settings = scenario.plant, scenario.plant.settings
    orders = counted(sum(order.include != "no" for order in plant.orders), "order")
    st.markdown(
        f"{escape(scenario.note)} A plan finds the cheapest way to get {orders} through "
        f"{counted(len(plant.work_centres), 'work centre')} over "
        f"{counted(settings.periods, settings.period_length)}: when to do the work, whom to hire "
        "or release, and where to use overtime or a supplier."
    )
    if len(services().store.names()) == 1:
        _offer_small_shop()
    # A first chart also has the browser fetch Plotly now, and not once the plan is waiting.
    if (figure := order_book_chart(plant)).data:
        st.subheader("Work to be planned", anchor=False)
        st.plotly_chart(figure, config={"displayModeBar": False}, alt="Work to be planned")
    st.subheader("What each page answers", anchor=False)
    for (title, question), column in zip(_QUESTIONS.items(), cycle(st.columns(2))):
        column.page_link(page(title), label=f"**{title}** · {question}")


def _offer_small_shop() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Open small shop", icon=":material/construction:", on_click=_open_small_shop)
        st.caption(
            "Another sample: eight orders, with work half done, an overdue order and holidays.",
            width="stretch",
        )


def _open_small_shop() -> None:
    open_new(add_small_shop)
