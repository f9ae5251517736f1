"""What each device of the solver is worth: `python -m benchmarks.ablation [DEVICE ...]`.

Each is switched off in turn. Runs repeat exactly, so a plant that never uses it is not run again.
"""

import argparse
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from math import inf
from pkgutil import resolve_name
from random import Random
from statistics import geometric_mean, mean
from time import process_time
from typing import Any, NamedTuple
from unittest.mock import patch

from benchmarks.markdown import print_row
from benchmarks.plants import DATA, TEN_TIMES, case_study, generated
from benchmarks.routed import routed_shop
from benchmarks.shops import shop
from capacity_model import Plant, SolveOptions, read_workbook, solve
from capacity_model.plan.unavoidable import unavoidable_cost
from capacity_model.plant.demand import parts_of


def _stored(name: str) -> Callable[[], Plant]:
    return lambda: read_workbook(DATA / f"{name}.xlsx")


def _with_open_proposals() -> Plant:
    """Priced about as high as they cost, so that the choice is hard."""
    plant, random = case_study(), Random(0)
    for order in (each for each in plant.orders if each.status == "Proposal"):
        hours = sum(part.hours for part in parts_of(plant) if part.order == order.name)
        price = round(hours * random.uniform(20, 80))
        plant = plant.with_order(order.name, include="auto", price=price) if price else plant
    return plant


def _hurried(plant: Plant) -> Plant:
    """Every order is due two periods sooner, and may be late."""
    for order in plant.orders:
        deadline = max(order.release, order.deadline - 2)
        plant = plant.with_order(order.name, deadline=deadline, late_cost=8_000)
    return plant


def _nothing(*_: object, **__: object) -> None:
    return None


PLANTS: dict[str, Callable[[], Plant]] = {
    "case study": case_study,
    "case study, proposals open": _with_open_proposals,
    "case-study-live": _stored("case-study-live"),
    "ten times": lambda: read_workbook(TEN_TIMES),
    "small-shop": _stored("small-shop"),
    "ordinary-shop-1": _stored("ordinary-shop-1"),
    "ordinary-shop-2": _stored("ordinary-shop-2"),
    "ordinary-shop-3": _stored("ordinary-shop-3"),
    "shop 43": lambda: shop(43),
    "shop 44": lambda: shop(44),
    "shop 45, hurried": lambda: _hurried(shop(45)),
    "shop 46, hurried": lambda: _hurried(shop(46)),
    "30 activities": lambda: generated(30, 12),
    "routed-30": _stored("routed-30"),
    "routed-100": _stored("routed-100"),
    "routed 30": lambda: routed_shop(1, 30),
    "routed 60, hiring": lambda: routed_shop(2, 60, hiring=True),
    "routed 40, mixed": lambda: routed_shop(3, 40, mixed=True),
}
# A function to replace, or a number to set.
DEVICES: dict[str, tuple[str, Any]] = {
    "MILP beside the turns": ("planner._MIDDLING", 0),
    "aggregate LP": ("search.search.AggregateLP", _nothing),
    "guides from the tree": ("bound.prover._NODES_PER_GUIDE", 1_000),
    "early guide": ("bound.prover._SLOW_ROOT", inf),
    "shake": ("search.search.Search.take_a_turn", _nothing),
    "round with care": ("search.search._CARE", 0),
    "annealing: rivals": ("search.annealing.annealer._RIVALRY", 0),
    "annealing: part of an order": ("search.annealing.annealer._PARTLY", 0),
    "annealing: wanted hours": ("search.annealing.annealer._Chain._price_what_is_wanted", _nothing),
    "annealing: sketch": ("search.routed.RoutedSearch.sketch", _nothing),
    "annealing: the master starts from its plan": (
        "bound.whole_orders.WholeOrders.ways_in",
        lambda *_: (),
    ),
}


class Outcome(NamedTuple):
    cost: float  # above what no plan can avoid, in a routed shop
    bound: float
    seconds: float  # of the processor
    used: set[str]


def outcome(name: str, seed: int, off: tuple[str, ...]) -> Outcome:
    plant, used = PLANTS[name](), set[str]()
    routed = name.startswith("routed")

    def watched(device: str, function: Callable[..., object]) -> Callable[..., object]:
        def call(*arguments: object, **named: object) -> object:
            used.add(device)
            return function(*arguments, **named)

        return call

    with ExitStack() as patches:
        for device, (target, without) in DEVICES.items():
            usual = resolve_name(target := f"capacity_model.optimise.{target}")
            if device in off:
                patches.enter_context(patch(target, without))
            elif callable(usual):
                patches.enter_context(patch(target, watched(device, usual)))
            else:
                used.add(device)
        patches.enter_context(patch.object(SolveOptions, "seconds", 600))  # for a busy machine
        began = process_time()
        result = solve(plant, SolveOptions(seed=seed))
    used = {device for device in used if device.startswith("annealing") == routed}
    floor = unavoidable_cost(plant) * routed
    cost, bound = (result.objective or inf) - floor, (result.lower_bound or 0) - floor
    return Outcome(cost, bound, process_time() - began, used)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.ablation", description=__doc__)
    parser.add_argument("devices", nargs="*", metavar="DEVICE", help="join several with +")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--plants", nargs="+", choices=PLANTS, default=PLANTS, metavar="PLANT")
    asked = parser.parse_args()
    runs = [(name, seed) for name in asked.plants for seed in range(asked.seeds)]
    print_row(["Without", "Runs", "Cost: mean", "Cost: worst", "Bound: mean", "Processor time"])
    print_row(["---", *["---:"] * 5])
    with ProcessPoolExecutor(2) as pool:
        usual = dict(
            zip(runs, pool.map(outcome, *zip(*runs, strict=True), [()] * len(runs)), strict=True)
        )
        for devices in asked.devices or DEVICES:
            off = tuple(devices.split("+"))
            again = {
                run: pool.submit(outcome, *run, off) for run in runs if usual[run].used & {*off}
            }
            pairs = [(future.result(), usual[run]) for run, future in again.items()]
            print_row([devices, str(len(pairs)), *(_changes(pairs) if pairs else "–" * 4)])


def _changes(pairs: list[tuple[Outcome, Outcome]]) -> list[str]:
    costs = [now.cost / then.cost - 1 for now, then in pairs]
    bound = mean((now.bound - then.bound) / then.cost for now, then in pairs)
    time = geometric_mean(now.seconds / then.seconds for now, then in pairs) - 1
    return [f"{mean(costs):+.2%}", f"{max(costs):+.2%}", f"{bound:+.2%}", f"{time:+.0%}"]


if __name__ == "__main__":
    main()
