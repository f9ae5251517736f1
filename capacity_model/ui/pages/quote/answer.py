"""One order's quote on the page: the button or the progress, and what is known so far."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from capacity_model.jobs.runner import Job
from capacity_model.plan import Plan
from capacity_model.plan.best_result import handed_over, with_bound_of
from capacity_model.plan.in_force import lined_up
from capacity_model.reports.results.costs import cost_components
from capacity_model.store.background.quote import Quoting, share_quote, with_saved_plans
from capacity_model.store.keeping import keeping_of
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.studies.compare.charts import waterfall_chart
from capacity_model.studies.proven_range import AddedCost
from capacity_model.studies.quote import words
from capacity_model.studies.quote.charts import quote_chart
from capacity_model.studies.quote.findings import Quote, added_costs
from capacity_model.studies.quote.options import QUOTE_OPTIONS
from capacity_model.studies.quote.solving import links_to_refine
from capacity_model.studies.quote.winning import committed, taken
from capacity_model.ui.pages.quote.request import Asked
from capacity_model.ui.shell import answers
from capacity_model.ui.shell.editing import as_seen, attempt
from capacity_model.ui.shell.progress import is_shown_running
from capacity_model.ui.shell.session import may_edit, open_new, services, solve_options, tell
from capacity_model.ui.widgets.text import bullets, escape
from capacity_model.wording import money

_BLOCKERS_SHOWN = 5


def show_quote(scenario: Scenario, asked: Asked) -> None:
    quoting = Quoting(services().store, services().jobs, asked.plant, asked.order)
    with st.container():
        quote, running = _run_or_follow(scenario, quoting)
    if not quote.links_done and quote.earliest_deadline is None:
        return
    quote = with_saved_plans(services().store, scenario, quote)
    first, *rest = map(escape, words.dates_in_words(quote))
    missed = asked.wanted and words.wanted_in_words(quote)
    st.markdown("  \n".join([f"**{first}**", *rest, escape(missed or "")]))
    if costs := added_costs(quote):
        _show_answer(scenario, asked, quoting, quote, costs, running)
    else:
        _show_blockers(quote)


def _run_or_follow(scenario: Scenario, quoting: Quoting) -> tuple[Quote, bool]:
    if is_shown_running(quoting.job, _progress_line, key="stop_quoting"):
        return quoting.quote(), True
    quote = quoting.quote()
    if not quote.finished or (quote.safe_deadline is None and quote.undecided):
        label, why = _invitation(quote)
        if st.button(label, type="primary"):
            options = replace(solve_options(), gap=None, usual_gap=QUOTE_OPTIONS.usual_gap)
            quoting.start(options, _plan_of(scenario))
            st.rerun()
        st.caption(why)
    return quote, False


def _invitation(quote: Quote) -> tuple[str, str]:
    if quote.finished:
        return "Try again", "Some deadlines are undecided. Raise the time limit in the sidebar."
    if quote.links_done or quote.earliest_deadline:
        return "Finish the quote", "The quote is not finished, so its figures may still change."
    return "Quote", (
        "Finds the earliest date that delays nobody, the earliest at all, and what the order "
        "costs. The scenario stays as it is."
    )


def _plan_of(scenario: Scenario) -> Plan | None:
    shown = keeping_of(services().store, scenario).shown
    return (shown and shown.plan) or services().store.latest_plan(scenario)


def _progress_line(job: Job) -> str:
    quote: Quote | None = job.published[-1] if job.published else None
    done = "Planning"
    if quote is not None and not quote.finished:
        done = f"{quote.links_done} of {len(quote.chain)} plans made, so figures may still change"
        done = done if quote.has_its_dates else "Looking for its dates, which may still change"
    return f"{done} · {job.seconds:.0f} s"


def _show_answer(
    scenario: Scenario,
    asked: Asked,
    quoting: Quoting,
    quote: Quote,
    costs: dict[int, AddedCost],
    running: bool,
) -> None:
    label = partial(words.deadline_label, quote.without.plant.settings)
    suggested, sentence = words.suggested_deadline(quote, asked.wanted), st.empty()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        deadline = st.selectbox(
            "Deadline",
            list(costs),
            index=list(costs).index(suggested),
            format_func=label,
            key=f"quote_deadline_{quote.order.name}_{suggested}",
            width=160,
        )
        cost = costs[deadline]
        won = st.button(
            "Won",
            key=f"won {as_seen(scenario)} {quote.order.name} {deadline}",
            type="primary",
            disabled=not may_edit(),
            help="Put the order into this scenario as Committed, due by this deadline.",
        )
        _keep_button(scenario, asked, quote, deadline, cost)
        if links_to_refine(quote, deadline):
            _refine_button(quoting, deadline, running)
        answers.show_how_sure(words.certainty_in_words(quote, cost))
    said = (
        words.cost_in_words(quote, deadline, cost),
        words.cheaper_in_words(quote, deadline, costs),
        words.doubt_in_words(quote, cost),
    )
    sentence.markdown(escape(" ".join(filter(None, said))))
    if won:
        with st.spinner("Fitting the order into the plan"):
            _win(scenario, asked, quoting, quote, deadline)
    if late := words.lateness_in_words(quote, deadline):
        st.warning(escape(late), icon=":material/schedule:")
    answers.show_chart("Added cost by deadline", quote_chart(quote, costs, deadline))
    for at in (deadline, min(costs)):
        if len(delayed := words.delay_table(quote, at)):
            st.subheader(escape(f"Whom {label(at)} delays"), anchor=False)
            answers.show_text_table(delayed)
            break
    _show_blockers(quote)
    _show_drivers(quote, deadline)
    st.subheader("Every possible deadline", anchor=False)
    answers.show_text_table(words.option_table(quote, costs), bold_row=label(deadline))


def _win(scenario: Scenario, asked: Asked, quoting: Quoting, quote: Quote, deadline: int) -> None:
    store, name = services().store, quote.order.name
    plant, result = taken(asked.plant, quote, deadline)
    plant, keeping = committed(plant, name), keeping_of(store, scenario)
    result = None if keeping.locks else result  # the quote's own plan knows no locks
    if (shown := keeping.shown) and shown.plan:
        in_force = lined_up(scenario.plant, shown.plan, plant)
        if near := quoting.nearest(plant, quote.plans_behind(deadline)[1], in_force):
            result = with_bound_of(handed_over(near), result)
    change = f"{name} won, due by {words.deadline_label(plant.settings, deadline)}"

    def save(_: Scenario) -> Scenario:
        won = store.update(scenario, plant, change, hold=result)
        asked.forget()
        tell(f"{change}. It is in {scenario.name} as Committed.", good=True)
        return won

    attempt(scenario, save)
    st.rerun()


def _keep_button(
    scenario: Scenario, asked: Asked, quote: Quote, deadline: int, cost: AddedCost
) -> None:
    settings = quote.without.plant.settings
    name = f"{quote.order.name} by {words.deadline_label(settings, deadline)}"
    adds = money(cost.amount, settings.currency)
    note = f"{scenario.name} with {name}, quoted at an added cost of {adds}."

    def create(store: Store) -> Scenario:
        plant, result = taken(asked.plant, quote, deadline)
        safe = quote.offered(deadline).safe  # a cheaper plan might delay somebody
        kept = store.create(
            name, plant, note=note, copied_from=scenario.id, result=result, hold=safe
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
        "figure and its date. Stop keeps what has been found.",
    )


def _show_blockers(quote: Quote) -> None:
    if rush := words.rush_in_words(quote):
        answers.answer(rush)
    if lead := words.blocked_in_words(quote):
        messages = [reason.message for reason in quote.blockers]
        st.markdown(f"{escape(lead)}\n{bullets(messages, _BLOCKERS_SHOWN)}")


def _show_drivers(quote: Quote, deadline: int) -> None:
    settings = quote.without.plant.settings
    plans = quote.plans_behind(deadline)
    caption = words.drivers_in_words(*plans, settings.currency)
    before, after = (pd.Series(cost_components(quote.without.plant, plan)) for plan in plans)
    answers.show_chart("What drives the cost", waterfall_chart(settings, before, after), caption)
