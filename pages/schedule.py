"""When is each order worked on, does it finish in time, and what does each centre work on now?"""

import streamlit as st

from capacity_model.reports.charts.gantt import SHADING, gantt_chart
from capacity_model.reports.charts.schedule import part_hours_chart, part_progress_chart
from capacity_model.reports.results.headlines import schedule_headline
from capacity_model.reports.results.orders import schedule_table
from capacity_model.reports.results.timeline import (
    finish_table,
    is_live,
    order_timings,
    part_table,
    part_timings,
)
from capacity_model.ui.pages.schedule.locking import offer_lock
from capacity_model.ui.pages.schedule.work_lists import show_work_lists
from capacity_model.ui.shell import answers
from capacity_model.ui.widgets.tabs import open_tab

scenario, result, plan = answers.open_plan("Schedule")
plant = scenario.plant
orders = order_timings(plant, plan)

answers.answer(schedule_headline(plant, plan, orders))
if not orders:
    st.info("Add orders on the **Data** page, or include some on the **Decisions** page.")
    st.stop()
with open_tab(["Timeline", "Work lists"], "view") as view:
    if view == "Work lists":
        show_work_lists(scenario, result, plan)
        st.stop()
answers.show_chart("Orders", gantt_chart(plant, answers.one_screenful(orders, "Orders")), SHADING)
if live := is_live(plant):
    answers.show_table(plant, finish_table(plant, plan))

st.divider()
included = [order.name for order in plant.orders if order.include != "no"]
with st.container(horizontal=True, vertical_alignment="bottom"):
    order = st.selectbox("Order", included, width=320)
    offer_lock(scenario, result, plan, order)
parts = part_timings(plant, plan, order)
if parts:
    answers.show_chart(
        f"Parts of {order}", gantt_chart(plant, answers.one_screenful(parts, "Parts"))
    )
    if live:
        answers.show_table(plant, part_table(plant.settings, parts))
made = [part.name for part in parts if part.worked]
if not made:
    done = parts and all(part.outcome == "finished" for part in parts)
    answers.answer(f"{order} is done." if done else f"No part of {order} is made in the plant.")
    st.stop()

with open_tab(["One part", "The order’s hours by period"], "schedule") as tab:
    if tab == "One part":
        part = st.selectbox("Part", made, width=320)
        left, right = st.columns(2)
        with left:
            answers.show_chart(f"Hours on {part}", part_hours_chart(plant, plan, order, part))
        with right:
            answers.show_chart(f"Progress of {part}", part_progress_chart(plant, plan, order, part))
    else:
        hours = schedule_table(plant, plan, order)
        answers.show_table(plant, hours.drop(columns="Order").dropna(axis="columns", how="all"))
