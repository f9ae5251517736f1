"""What is late, what does this order book cost, and what must we do?"""

from functools import partial

import streamlit as st

from capacity_model.reports.charts.capacity import workload_chart
from capacity_model.reports.documents.meeting import plan_report
from capacity_model.reports.documents.plan_workbook import write_workbook
from capacity_model.reports.results import headlines
from capacity_model.reports.results.actions import action_table
from capacity_model.reports.results.bottleneck import bottleneck_in_words
from capacity_model.reports.results.lateness import late_sentences
from capacity_model.reports.results.loads import load_table
from capacity_model.reports.results.proof import gap_in_words
from capacity_model.store.background.bids import advice_sections
from capacity_model.store.keeping import keeping_of
from capacity_model.ui.pages.overview.late_orders import show_late_orders
from capacity_model.ui.pages.overview.profit import show_earnings
from capacity_model.ui.pages.robustness.plan_risk import show_risk_figure, show_risk_summary
from capacity_model.ui.pages.scenarios.record import report_sections
from capacity_model.ui.shell import answers
from capacity_model.ui.shell.session import services
from capacity_model.ui.shell.welcome import offer_next_steps
from capacity_model.ui.widgets.text import escape

scenario, result, plan = answers.open_plan("Overview", welcome=True)
plant = scenario.plant
store = services().store
currency = plant.settings.currency
loads = load_table(plant, plan)
keeping = keeping_of(store, scenario)

worst, *more = late_sentences(plant, plan) or [""]
more.append(bottleneck_in_words(plant, result, loads))
if worst:
    st.markdown(f"**{escape(worst)}** {escape(' '.join(more))}")
    answers.answer(headlines.plan_headline(plant, plan))
else:
    answers.answer(" ".join([headlines.plan_headline(plant, plan), *more]))
with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
    for label, figure in headlines.key_figures(plant, plan).items():
        st.metric(label, escape(figure), width="content")
    show_risk_figure(scenario, plan)
    answers.offer_report(
        f"{scenario.name} report",
        lambda: plan_report(
            plant,
            result,
            scenario.name,
            [*report_sections(scenario, keeping), *advice_sections(store, scenario)],
        ),
    )
    answers.offer_workbook(
        "Download the plan",
        f"{scenario.name} plan",
        partial(write_workbook, plant=plant, result=result, name=scenario.name),
    )
with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
    answers.show_how_sure(gap_in_words(plant, result))
    offer_next_steps()

show_late_orders(scenario, result, keeping)
answers.show_chart("Workload", workload_chart(plant, loads).update_layout(height=290))

st.subheader("What to do, and when", anchor=False)
todo = action_table(plant, plan)
if todo.empty:
    st.markdown("Nothing: the plan needs no hiring, letting go, overtime or bought parts.")
else:
    answers.show_text_table(todo)
if warning := headlines.run_out_warning(plant, plan):
    st.info(escape(warning), icon=":material/event_upcoming:")

show_risk_summary(scenario, plan)
show_earnings(plant, plan)
