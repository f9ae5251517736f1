"""One order's quote on the page: the button or the progress, and what is known so far."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from capacity_model.jobs.runner import Job
from capacity_model.plant import Plant
from capacity_model.plant.periods import period_label, periods_in_words
from capacity_model.reports.results.costs import cost_components
from capacity_model.store.background.quote import Quoting, share_quote, with_saved_plans
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.studies.compare.charts import waterfall_chart
from capacity_model.studies.quote import words
from capacity_model.studies.quote.charts import quote_chart
from capacity_model.studies.quote.findings import AddedCost, Quote, added_costs
from capacity_model.studies.quote.options import QUOTE_OPTIONS
from capacity_model.ui.shell import answers
from capacity_model.ui.shell.progress import follow_job
from capacity_model.ui.shell.session import open_new, services, solve_options
from capacity_model.ui.widgets.text import bullets, escape
from capacity_model.wording import money

_BLOCKERS_SHOWN = 5


def show_quote(scenario: Scenario, plant: Plant, order: str) -> None:
    quoting = Quoting(services().store, services().jobs, plant, order)
    with st.container():
        quote, running = _run_or_follow(scenario, quoting)
    if not quote.links_done and quote.earliest_deadline is None:
        return
    quote = with_saved_plans(services().store, scenario, quote)
    if costs := added_costs(quote):
        _show_answer(scenario, quoting, quote, costs, running)
    else:
        st.markdown(f"**{escape(words.earliest_in_words(quote))}**")
        _show_blockers(quote)


def _run_or_follow(scenario: Scenario, quoting: Quoting) -> tuple[Quote, bool]:
    job = quoting.job
    if job is not None and not job.finished:
        with st.container(border=True, gap="xsmall", width=560):
            follow_job(job, _progress_line, key="stop_quoting")
        return quoting.quote(), True
    quote = quoting.quote()
    if job is not None and job.error is not None:
        st.error(escape(f"Quoting failed: {job.error} Your data and plans are safe."))
    if not quote.finished or quote.undecided:
        label, why = _invitation(quote)
        if st.button(label, type="primary"):
            options = replace(solve_options(), gap=None, usual_gap=QUOTE_OPTIONS.usual_gap)
            quoting.start(options, services().store.latest_plan(scenario))
            st.rerun()
        st.caption(why)
    return quote, False


def _invitation(quote: Quote) -> tuple[str, str]:
    if quote.finished:
        return "Try again", "Time ran out on some deadlines. Raise the time limit in the sidebar."
    if quote.links_done or quote.earliest_deadline:
        return "Finish the quote", "The quote was stopped, so its figures may still change."
    return "Quote", (
        "Plans the plant without the order, and with it at every deadline, to find the earliest "
        "one and what each adds to the cost. The scenario stays as it is."
    )


def _progress_line(job: Job) -> str:
    quote: Quote | None = job.published[-1] if job.published else None
    done = "Planning"
    if quote is not None and not quote.finished:
        done = f"{quote.links_done} of {len(quote.chain)} plans made, so figures may still change"
    return f"{done} · {job.seconds:.0f} s"


def _show_answer(
    scenario: Scenario, quoting: Quoting, quote: Quote, costs: dict[int, AddedCost], running: bool
) -> None:
    plant = quote.without.plant
    asked = max(quote.asked, min(costs))
    sentence = st.empty()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        deadline = st.selectbox(
            "Deadline",
            list(costs),
            index=list(costs).index(asked),
            format_func=partial(period_label, plant.settings),
            key=f"quote_deadline_{quote.order.name}_{asked}",
            width=160,
        )
        cost = costs[deadline]
        _keep_button(scenario, quote, deadline, cost)
        if not cost.exact:
            _refine_button(quoting, deadline, running)
        answers.show_how_sure(words.certainty_in_words(quote, cost))
    lead = words.wanted_in_words(quote), words.cost_in_words(quote, deadline, cost)
    rest = (
        words.doubt_in_words(quote, cost),
        words.earliest_in_words(quote),
        words.rush_in_words(quote),
    )
    first, second = (escape(" ".join(filter(None, each))) for each in (lead, rest))
    sentence.markdown(f"**{first}**  \n{second}")
    if late := words.lateness_in_words(quote, deadline):
        st.warning(escape(late), icon=":material/schedule:")
    answers.show_chart("Added cost by deadline", quote_chart(quote, costs, deadline))
    if caution := words.horizon_caution(quote, costs):
        st.info(escape(caution), icon=":material/event_upcoming:")
    _show_blockers(quote)
    _show_drivers(quote, deadline)
    st.subheader("Every possible deadline", anchor=False)
    answers.show_text_table(
        words.option_table(quote, costs), bold_row=period_label(plant.settings, deadline)
    )


def _keep_button(scenario: Scenario, quote: Quote, deadline: int, cost: AddedCost) -> None:
    option = quote.chain[deadline]
    settings = option.plant.settings
    name = f"{quote.order.name} by {periods_in_words(settings, [deadline])}"
    adds = money(cost.amount, settings.currency)
    note = f"{scenario.name} with {name}, quoted at an added cost of {adds}."

    def create(store: Store) -> Scenario:
        kept = store.create(
            name, option.plant, note=note, copied_from=scenario.id, result=option.result
        )
        share_quote(store, scenario, kept, quote)
        return kept

    def keep() -> None:
        open_new(create)

    st.button(
        "Keep as a scenario",
        icon=":material/bookmark_add:",
        on_click=keep,
        help="A copy of this scenario with the order included at this deadline, and its plan.",
    )


def _refine_button(quoting: Quoting, deadline: int, running: bool) -> None:
    options = solve_options()
    st.button(
        "Refine",
        icon=":material/manage_search:",
        on_click=quoting.refine,
        args=(deadline, options),
        disabled=running,
        help=f"Spend up to {options.seconds:.0f} s more on each of the plans behind this "
        "figure, to narrow its range. Stop keeps what has been found.",
    )


def _show_blockers(quote: Quote) -> None:
    if lead := words.blocked_in_words(quote):
        messages = [reason.message for reason in quote.blockers]
        st.markdown(f"{escape(lead)}\n{bullets(messages, _BLOCKERS_SHOWN)}")


def _show_drivers(quote: Quote, deadline: int) -> None:
    settings = quote.without.plant.settings
    without, taken = quote.without.plan, quote.chain[deadline].plan
    assert without is not None and taken is not None
    caption = words.drivers_in_words(without, taken, settings.currency)
    before, after = (
        pd.Series(cost_components(quote.without.plant, plan)) for plan in (without, taken)
    )
    answers.show_chart("What drives the cost", waterfall_chart(settings, before, after), caption)
