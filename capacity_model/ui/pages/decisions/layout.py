"""The board's pieces, packed to fit a laptop's screen."""

import streamlit as st

from capacity_model.store.scenarios import Scenario
from capacity_model.ui.pages.decisions.effect import show_effect
from capacity_model.ui.pages.decisions.levers import show_levers
from capacity_model.ui.pages.decisions.timeline import show_timeline
from capacity_model.ui.pages.decisions.toolbar import show_toolbar

# The toolbar sits beside the page's title, wherever a message has pushed the rest.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { position: relative; }
.st-key-board_toolbar { position: absolute; top: 3.9rem; right: 2.5rem; width: calc(100% - 16rem); }
.st-key-board_toolbar > :has([data-testid="stCaptionContainer"]) { order: -1; min-width: 0; }
.st-key-board_toolbar p { text-align: right; }
.st-key-board_toolbar p { white-space: nowrap; overflow: hidden; text-overflow: ellipsis; }
.st-key-board { margin-top: -1rem; }
.st-key-board_effect { transition: opacity 0.15s; }
.st-key-board_figures { min-height: 4.9rem; }
.st-key-board_figures [data-testid="stMetricValue"] { font-size: 1.45rem; padding: 0; }
.st-key-board_sentence { min-height: 3.2rem; }
.st-key-board_timeline_head button { min-height: 1.5rem; }
.st-key-board_proposals { max-height: max(9rem, 100vh - 546px); overflow-y: auto; }
</style>"""


def show_board(scenario: Scenario, start: Scenario, baseline: Scenario) -> None:
    st.html(_STYLE)
    with st.container(
        horizontal=True, wrap=False, vertical_alignment="center", key="board_toolbar"
    ):
        show_toolbar(scenario, start)
    with st.container(key="board"):
        left, right = st.columns([29, 71])  # any narrower, and number fields lose their + and −
    with left, st.container(gap="xsmall"):
        show_levers(scenario, start.plant)
    with right, st.container(gap="xxsmall"):
        plan = show_effect(scenario, baseline)
        show_timeline(scenario, baseline.plant, plan)
