"""Locked orders stay as they are in the plan in force, and the rest is planned around them.

The solver is given the plant with their hours as committed work. They are then put back, and the
checker has the last word on the whole plan.
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import cached_property

from capacity_model.optimise.clock import Clock
from capacity_model.plan import Plan, Reason, Repair, Result, ScheduledWork, SolveOptions
from capacity_model.plan.check import breaches
from capacity_model.plan.costing import costed_plan
from capacity_model.plan.in_force import InForce, carried_on
from capacity_model.plant import CommittedWork, Order, OrderActivity, Plant
from capacity_model.plant.capacity import Slot, capacities_of
from capacity_model.plant.demand import optional_orders, parts_of
from capacity_model.studies.keep_plan.solving import SHARE_FOR_THE_CHEAPEST, Kept, keep_plan, within
from capacity_model.studies.tasks import OnProgress, ShouldStop, solve
from capacity_model.wording import listed

_OWN_RULES = ("window", "sequence", "max_intensity", "no_interruption", "cadence", "subcontracting")
_PATIENCE_TO_BLAME = 0.1
_SAME_HOURS = 0.01


def locked_orders(plant: Plant, in_force: InForce) -> tuple[str, ...]:
    """A lock on an order that the plan in force has nothing ahead for holds nothing."""
    known = {key[0] for key in (*in_force.hours, *in_force.bought)} | in_force.declined
    known &= {part.order for part in parts_of(plant)}
    return tuple(order.name for order in plant.orders if order.locked and order.name in known)


def keep_locks(
    plant: Plant,
    in_force: InForce,
    allowance: float,
    options: SolveOptions,
    *,
    cheapest: Result | None = None,
    start: Result | None = None,
    on_progress: OnProgress = None,
    should_stop: ShouldStop = None,
) -> Kept:
    """As `keep_plan`, among the plans that keep the locks. With any, `cheapest` is found anew."""
    if not (names := locked_orders(plant, in_force)):
        return keep_plan(
            *(plant, in_force, allowance, options),
            cheapest=cheapest,
            start=start,
            on_progress=on_progress,
            should_stop=should_stop,
        )
    locks, clock = Locks(plant, in_force, names), Clock(options.seconds, should_stop)
    found = locks.plan_the_rest(
        within(options, SHARE_FOR_THE_CHEAPEST * options.seconds), start, should_stop, on_progress
    )
    if found.status == "infeasible":
        return Kept(_explained(locks, options, clock), None)
    rest = keep_plan(
        *(locks.rest, in_force, allowance, within(options, clock.remaining)),
        cheapest=found,
        on_progress=on_progress,
        should_stop=should_stop,
    )
    whole = locks.whole_result(rest.cheapest)
    return Kept(whole, whole.plan and rest.plan and (locks.whole(rest.plan) or whole.plan))


class Locks:
    def __init__(self, plant: Plant, in_force: InForce, names: Collection[str]) -> None:
        self.plant, self.in_force, self.names = plant, in_force, names
        self._declined = in_force.declined & {*names} & optional_orders(plant).keys()
        parts = [p for p in parts_of(plant) if p.order in names and p.order not in self._declined]
        self._bought = {
            p.key for p in parts if p.must_buy or (p.key in in_force.bought and p.price is not None)
        }
        self._work: list[tuple[ScheduledWork, float]] = []  # each with its Deviation
        for part in (part for part in parts if part.key not in self._bought):
            for activity in part.activities:
                # Progress seldom matches the plan: the hours left are spread as the planned were.
                key = *part.key, activity.work_centre
                planned = in_force.hours.get(key) or {part.release: activity.hours}
                scale = activity.hours / sum(planned.values())
                self._work += [
                    (ScheduledWork(*key, period, hours * scale), activity.deviation)
                    for period, hours in planned.items()
                ]

    def hold_in(self, plan: Plan) -> bool:
        """Whether `plan` has the orders just where the locks do."""
        ours, theirs = (
            {
                (w.order, w.part, w.work_centre, w.period): w.hours
                for w in work
                if w.order in self.names
            }
            for work in ([work for work, _ in self._work], plan.schedule)
        )
        bought = {
            (each.order, each.part) for each in plan.subcontracted if each.order in self.names
        }
        return bought == self._bought and all(
            abs(ours.get(key, 0.0) - theirs.get(key, 0.0)) < _SAME_HOURS for key in {*ours, *theirs}
        )

    def misfits(self) -> list[Reason]:
        """The locks that break a rule of their own order, whatever else is planned."""
        fewest = {slot: each.min_employees for slot, each in capacities_of(self.plant).items()}
        plan = costed_plan(
            self.plant,
            schedule=[work for work, _ in self._work],
            employees=fewest,
            bought=self._bought,
            declined=self._declined,
            lent=(),
        )
        broken = [each for each in breaches(self.plant, plan) if each.rule in _OWN_RULES]
        return [
            Reason(
                message=f"{name} is locked, but no longer fits where the plan in force has it: "
                f"it breaks the {own[0].rule.replace('_', ' ')} rule ({own[0].where}). Unlock it.",
                orders=(name,),
            )
            for name in self.names
            if (own := [each for each in broken if each.where.startswith(f"{name}, ")])
        ]

    def plan_the_rest(
        self,
        options: SolveOptions,
        start: Result | None,
        should_stop: ShouldStop,
        on_progress: OnProgress = None,
        patience: float | None = None,
    ) -> Result:
        from capacity_model.optimise.solve import find_plan

        if self.names and (reasons := self.misfits()):
            return Result(status="infeasible", seconds=0, reasons=tuple(reasons))
        return find_plan(
            self.rest,
            options,
            start=start or carried_on(self.in_force, self.rest),
            on_progress=on_progress,
            should_stop=should_stop,
            patience=patience,
        )

    def whole(self, rest: Plan) -> Plan | None:
        """With the locked orders put back. None if the checker does not pass it."""
        own = {order.name for order in self.plant.orders}
        plan = costed_plan(
            self.plant,
            schedule=[*(w for w in rest.schedule if w.order in own), *(w for w, _ in self._work)],
            employees=rest.employees,
            bought=self._bought | rest.bought,
            declined=self._declined | rest.declined_orders,
            lent=rest.lent,
        )
        return None if breaches(self.plant, plan) else plan

    def whole_result(self, rest: Result) -> Result:
        """The locked orders' lateness and bought parts add the same to any plan and the bound."""
        if rest.plan is None or not self.names:
            return rest
        if (plan := self.whole(rest.plan)) is None:
            why = f"No plan was found that keeps {listed(self.names)} locked. Try unlocking."
            return Result(status="no_plan", seconds=rest.seconds, reasons=(Reason(message=why),))
        bound, added = rest.lower_bound, plan.objective - rest.plan.objective
        bound = None if bound is None else min(bound + added, plan.objective)
        return replace(rest, plan=plan, lower_bound=bound, locked=True)

    @cached_property
    def rest(self) -> Plant:
        """The plant that is left to plan."""
        if not self.names:
            return self.plant
        plant, capacities = self.plant, capacities_of(self.plant)
        committed: dict[Slot, float] = defaultdict(float)
        committed.update({slot: each.committed_hours for slot, each in capacities.items()})
        orders = [replace(o, include="no") if o.name in self.names else o for o in plant.orders]
        activities = list(plant.activities)
        for number, (work, deviation) in enumerate(self._work):
            if (slot := (work.work_centre, work.period)) not in capacities:
                continue  # past the horizon: a misfit
            if not deviation * capacities[slot].gamma:
                committed[slot] += work.hours
                continue
            # Committed work never overruns, so under Gamma these hours are an order of one period.
            name, period = f"{work.order} (locked, {number})", work.period
            orders.append(Order(name=name, release=period, deadline=period, late_cost="never"))
            activities.append(
                OrderActivity(
                    order=name,
                    part=work.part,
                    work_centre=work.work_centre,
                    hours=work.hours,
                    min_intensity=0.0,
                    max_intensity=1.0,
                    deviation=deviation,
                )
            )
        return replace(
            plant.with_settings(usual_load=None),  # the expected hours are among the committed
            orders=tuple(orders),
            activities=tuple(activities),
            committed_workload=tuple(
                CommittedWork(work_centre=centre, period=period, hours=hours)
                for (centre, period), hours in committed.items()
                if hours
            ),
        )


def _explained(locks: Locks, options: SolveOptions, clock: Clock) -> Result:
    """Names as few locks as time allows, unless the plant has no plan without them either."""
    plant, misfits = locks.plant, locks.misfits()
    free = solve(plant, within(options, clock.remaining), None, clock.should_stop)
    if free.status == "infeasible":
        return free
    blamed, works = [*locks.names], free
    for name in [*blamed] if len(blamed) > 1 else ():
        if not clock.up:
            others = [each for each in blamed if each != name]
            trial = Locks(plant, locks.in_force, [n for n in locks.names if n not in others])
            rest = trial.plan_the_rest(options, free, lambda: clock.up, None, _PATIENCE_TO_BLAME)
            if (found := trial.whole_result(rest)).plan:
                blamed, works = others, found
    names, one = listed(blamed), len(blamed) == 1
    crowded = Reason(
        message=f"{names} {'is' if one else 'are'} locked, and with {'it' if one else 'them'} "
        "in place the work does not fit.",
        orders=tuple(blamed),
    )
    orders = tuple(replace(o, locked=False) if o.name in blamed else o for o in plant.orders)
    unlocked = replace(plant, orders=orders)
    repair = Repair(message=f"Unlock {names}.", lever="unlock", plant=unlocked, result=works)
    return Result(
        status="infeasible",
        seconds=clock.elapsed,
        reasons=tuple(misfits) or (crowded,),
        repairs=(repair,) if works.plan else (),
        locked=True,
    )
