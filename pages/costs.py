"""Where does the money go?"""

import streamlit as st

from capacity_model.reports.charts import costs as charts
from capacity_model.reports.results.costs import cost_split, costs_by_centre, costs_by_period
from capacity_model.reports.results.headlines import cost_headline
from capacity_model.ui.shell import answers
from capacity_model.ui.widgets.tabs import open_tab

scenario, result, plan = answers.open_plan("Costs")
plant = scenario.plant

answers.answer(cost_headline(plant, plan))
if not plan.total_cost:
    st.stop()
answers.show_chart("Cost by component", charts.cost_split_chart(plant, cost_split(plant, plan)))

per_period = costs_by_period(plant, plan)
answers.show_chart(
    "Cost per period",
    charts.cost_per_period_chart(plant, per_period),
    "Click a name in the legend to hide it and see the smaller costs."
    + " A bought part’s price counts in the period in which it arrives." * bool(plan.subcontracted),
)
per_centre = costs_by_centre(plant, plan)
answers.show_chart("Cost per work centre", charts.cost_per_centre_chart(plant, per_centre))

tables = {"Table by work centre": per_centre, "Table by period": per_period}
with open_tab(tables, "costs") as tab:
    answers.show_table(plant, tables[tab])
