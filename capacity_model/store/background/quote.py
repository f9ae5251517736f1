"""Quoting an order and choosing proposals in the background, and saving what is found.

Both are filed by plant, so an edit leaves nothing stale.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from capacity_model.jobs.pool import cores
from capacity_model.jobs.runner import Job, JobRunner
from capacity_model.plan import Plan, Reason, Result, SolveOptions
from capacity_model.plan.best_result import best_of, unproven
from capacity_model.plan.in_force import InForce
from capacity_model.plant import Plant
from capacity_model.plant.edits import with_orders_renamed, without_chances
from capacity_model.store.background.compare import mark_settled
from capacity_model.store.background.study import Study
from capacity_model.store.database.fingerprints import fingerprint
from capacity_model.store.offers import offer
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.studies.quote.findings import Quote, new_quote, with_plan, with_promises
from capacity_model.studies.quote.proposals import same_choice
from capacity_model.studies.quote.solving import Quoter
from capacity_model.studies.quote.winning import nearest_as_quoted
from capacity_model.studies.tasks import find_plan

_QUOTE, _FILED_AS, _CHOICE = "quote", "quote_filed_as", "proposal_choice"
_SECONDS_TO_WIN = 20  # colleagues' jobs may hold every core


def quoter_in(job: Job, quote: Quote) -> Quoter:
    """A quoter that uses every core, and publishes the quote after each step."""
    return Quoter(job, quote, at_once=cores(), on_change=job.publish, should_stop=job.should_stop)


def with_saved_plans(store: Store, scenario: Scenario, quote: Quote) -> Quote:
    """With any better plan that the scenario, or one kept from it, has since been given."""
    own = store.result(scenario)
    saved = store.planned_relatives(scenario)
    for plant, plan in [*saved, (scenario.plant, own.plan)] if own and own.plan else saved:
        for at, link in quote.chain.items():
            same = link.plant == plant or (at == quote.last and _is_without(plant, quote))
            if same and link.plan and plan and plan.beats(link.plan):
                quote = with_plan(quote, at, plan)
    return quote


def share_quote(store: Store, origin: Scenario, kept: Scenario, quote: Quote) -> None:
    """Offer the origin the plan without the order, with which Compare shows the quoted figure."""
    if quote.without.result and quote.without.plan and _is_without(origin.plant, quote):
        offer(store, origin.plant, quote.without.result)
        mark_settled(store, origin, kept)


def _is_without(plant: Plant, quote: Quote) -> bool:
    """An order that is left out is as good as none."""
    return plant in (quote.without.plant, _never_asked(quote))


def _never_asked(quote: Quote) -> Plant:
    return with_orders_renamed(quote.without.plant, {quote.order.name: None})


def _offer_plans(store: Store, quote: Quote) -> None:
    """To whichever scenarios have one of the quote's plants."""
    for link in quote.chain.values():
        offer(store, link.plant, link.result)
    offer(store, _never_asked(quote), quote.without.result)


class Quoting(Study):
    """The quote of one of a plant's orders."""

    KIND = _QUOTE

    def __init__(self, store: Store, jobs: JobRunner, plant: Plant, order: str) -> None:
        self._plant, self._order = plant, order
        # No added cost depends on the order's own name, Price or deadline, so they may change.
        neutral = plant.with_order(order, include="no", price=None, deadline=plant.settings.periods)

        def key(name: str) -> str:
            named = with_orders_renamed(without_chances(neutral), {order: name})
            return f"{fingerprint(named)} {name}"

        self._nameless = key("\n")
        self._filed_as = store.study(_FILED_AS, self._nameless, str) or order
        super().__init__(store, jobs, key(self._filed_as))

    def quote(self) -> Quote:
        """All that is known now, also while it is being worked on."""
        job = self._jobs.running(self._key)
        if job is not None and job.published:
            saved: Quote | None = job.published[-1]
        else:
            saved = self._store.study(*self._key, Quote)
        if saved is None:
            return new_quote(self._plant, self._order)
        if saved.order.name != self._order:
            saved = _renamed(saved, saved.order.name, self._order)
        blank = new_quote(self._plant, self._order, saved.last - 1, saved.crew)
        chain = {at: replace(saved.chain[at], plant=link.plant) for at, link in blank.chain.items()}
        saved = replace(saved, order=blank.order, chain=chain)
        if saved.promised is None and saved.finished and saved.without.plan:
            # An earlier release looked for no safe date.
            saved = with_promises(saved, saved.without.plan)
            saved = replace(saved, finished=not saved.promised or saved.has_its_dates)
        return saved

    def nearest(self, plant: Plant, quoted: Plan, in_force: InForce) -> Plan | None:
        """For an order that is won, while the planner waits. The quote's own work is stopped."""
        if job := self._jobs.running(self._key):
            job.stop()
        job = self._jobs.start(
            (_QUOTE, "won", fingerprint(plant)),
            lambda job: job.submit(nearest_as_quoted, plant, quoted, in_force).result(),
        )
        if not job.wait(_SECONDS_TO_WIN):
            job.stop()
        found: Plan | None = job.result
        return found

    def start(self, options: SolveOptions, start: Plan | None) -> None:
        self._run(lambda quoter: quoter.complete(options, start))

    def refine(self, deadline: int, options: SolveOptions) -> None:
        self._run(lambda quoter: quoter.refine(deadline, options))

    def _run(self, work: Callable[[Quoter], object]) -> None:
        def coordinate(job: Job) -> None:
            quoter = quoter_in(job, self.quote())
            try:
                work(quoter)
                _offer_plans(self._store, quoter.quote)
            finally:
                self._store.save_study(*self._key, quoter.quote)

        self._store.save_study(_FILED_AS, self._nameless, self._filed_as)
        self._jobs.start(self._key, coordinate)


def _renamed(found: Any, old: str, new: str) -> Any:
    """Part of a quote, with the order under its new name wherever a plan or a reason has it."""
    if isinstance(found, tuple):
        return tuple(_renamed(each, old, new) for each in found)
    if isinstance(found, dict):
        return {key: _renamed(each, old, new) for key, each in found.items()}
    if isinstance(found, Reason) and old in found.orders:
        message = re.sub(rf"(?<!\w){re.escape(old)}(?!\w)", lambda _: new, found.message, count=1)
        orders = tuple(new if name == old else name for name in found.orders)
        return replace(found, message=message, orders=orders)
    parts = {} if isinstance(found, Plant) else getattr(found, "__dataclass_fields__", {})
    changes = {name: _renamed(getattr(found, name), old, new) for name in parts}
    if changes.get("order") == old:
        changes["order"] = new
    return replace(found, **changes) if changes else found


class Choosing(Study):
    """The plan of `opened`, which is a scenario's plant with its proposals made optional."""

    KIND = _CHOICE

    def __init__(self, store: Store, jobs: JobRunner, scenario: Scenario, opened: Plant) -> None:
        self._scenario = scenario
        self._opened = opened
        super().__init__(store, jobs, fingerprint(opened))

    def result(self) -> Result | None:
        return self._store.study(*self._key, Result)

    def start(self, options: SolveOptions) -> None:
        self._jobs.start(self._key, lambda job: self._choose(options, job))

    def _choose(self, options: SolveOptions, job: Job) -> None:
        known, current = self.result(), self._store.latest_plan(self._scenario)
        to_beat = current and same_choice(self._scenario.plant, current, self._opened)
        start = (known and known.plan) or to_beat or current
        best = job.submit(find_plan, self._opened, options, start).result()
        for other in (known, unproven(to_beat)):
            if other is not None and other.plan is not None:
                best = best_of(best, other)
        if best.plan is not None or not job.should_stop():
            self._store.save_study(*self._key, best)
