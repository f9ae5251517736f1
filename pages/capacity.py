"""Where are we tight?"""

import streamlit as st

from capacity_model.plant.periods import periods_in_words
from capacity_model.reports.charts import capacity as charts
from capacity_model.reports.results.bottleneck import capacity_headline, dearest_hours
from capacity_model.reports.results.loads import (
    by_period,
    capacity_table,
    filling_table,
    load_table,
)
from capacity_model.ui.shell import answers
from capacity_model.ui.widgets.tabs import open_tab
from capacity_model.ui.widgets.text import bullets
from capacity_model.wording import hours as in_hours

scenario, result, plan = answers.open_plan("Capacity")
plant = scenario.plant
loads = load_table(plant, plan)

answers.answer(capacity_headline(plant, result, loads))
centre = answers.pick_work_centre([each.name for each in plant.work_centres])
where = "in the whole plant" if centre is None else f"at {centre}"
hours = by_period(loads, centre)
left, right = st.columns([7, 3])
with left:
    buffer = " The buffer is kept free for jobs that run long." * bool(hours["Buffer"].any())
    clicked = answers.show_chart(
        f"Load and capacity {where}",
        charts.capacity_chart(plant, loads, centre),
        f"Click a bar to see which orders fill it.{buffer}",
        clickable=True,
    )
with right:
    period = int(clicked or 0)
    period = period if period in plant.periods else plant.periods[hours["Load"].argmax()]
    load, spare, most = (hours[of][period] for of in ("Load", "Buffer", "Capacity with overtime"))
    total = f"{in_hours(load)} of work{f' and {in_hours(spare)} of buffer' * bool(round(spare))}"
    answers.show_chart(
        f"What fills {periods_in_words(plant.settings, [period])}",
        charts.filling_chart(filling_table(plant, plan, period, centre), spare),
        f"{total}, out of {in_hours(most)}.",
    )

bottlenecks = dearest_hours(plant, result.hour_values)
priced = ["Value of an hour"] if bottlenecks else []
views = ["Utilisation", *priced, "Overtime and buying", "Per work centre", "Table"]
with open_tab(views, "capacity") as tab:
    if tab == "Utilisation":
        answers.show_chart(
            "Utilisation",
            charts.utilisation_chart(plant, loads),
            "Load as a share of the planned people’s regular hours. Above 100% is overtime.",
        )
    elif tab == "Value of an hour":
        answers.show_chart(
            "What one more hour is worth (estimate)",
            charts.hour_value_chart(plant, loads, result.hour_values),
            "An estimate that holds for small changes. To know what a change saves, try it on the "
            "Decisions page.",
        )
    elif tab == "Overtime and buying":
        arrival = "A bought part’s hours count in the period in which it arrives."
        answers.show_chart(
            f"Regular, overtime and bought hours {where}",
            charts.sources_chart(plant, loads, centre),
            arrival if plan.subcontracted else None,
        )
    elif tab == "Per work centre":
        answers.show_chart("Load per work centre", charts.load_per_centre_chart(plant, loads))
    else:
        table = capacity_table(loads, result.hour_values)
        shown = table if centre is None else table[table["Work centre"] == centre]
        answers.show_table(plant, shown)

if bottlenecks:
    st.subheader("Where an hour is worth most", anchor=False)
    st.markdown(f"By estimate, one more hour would save most at:\n{bullets(bottlenecks)}")
