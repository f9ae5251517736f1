"""What if? The main levers beside their effect, and every other decision below."""

import streamlit as st

from capacity_model.ui.pages.decisions.baseline import baseline_of, start_of
from capacity_model.ui.pages.decisions.decision_tabs import TABS, Desk
from capacity_model.ui.pages.decisions.layout import show_board
from capacity_model.ui.pages.decisions.remedies import show_remedies
from capacity_model.ui.shell.no_plan import plan_itself
from capacity_model.ui.shell.opening import set_up_page
from capacity_model.ui.shell.progress import follow_job
from capacity_model.ui.shell.session import services
from capacity_model.ui.widgets.tabs import open_tab

scenario = set_up_page("Decisions")
start = start_of(scenario)
baseline = baseline_of(scenario, start)
plan_itself(baseline, baseline=True)
baseline_job = services().planning.running(baseline)
show_board(scenario, start, baseline)
show_remedies(scenario)

st.subheader("All decisions", anchor=False)
with open_tab(TABS, "decisions") as tab:
    TABS[tab](Desk(scenario, baseline))

if baseline_job is not None and baseline.fingerprint != scenario.fingerprint:
    with st.sidebar:
        follow_job(baseline_job, lambda _: "Planning the baseline", key="stop_baseline")
