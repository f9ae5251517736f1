"""Plants with bids, and a way to advise on them in this process."""

from concurrent.futures import Executor, Future

from capacity_model.plan import SolveOptions
from capacity_model.plant import OrderPart
from capacity_model.studies.bids.solving import run_bids
from tests.plants import centre, job, plant_of

EXACTLY = SolveOptions(gap=0)


class AtOnce(Executor):
    def submit(self, fn, /, *args):
        future = Future()
        future.set_result(fn(*args))
        return future


def advised(plant, options=EXACTLY, **more):
    return run_bids(AtOnce(), plant, options, **more)


def boiler_plant(chance, price=4000.0, **centre_changes):
    """One welder is full. The boiler takes a second, for 1,500, or is bought for 4,000 if won."""
    return plant_of(
        job("Boiler", 100, win_chance=chance),
        periods=1,
        centres=[centre(salary=1000, hiring_cost=500, **centre_changes)],
        committed=[100],
        settings={"fixed_capacity_periods": 0},
        order_parts=[OrderPart(order="Boiler", part="Body", subcontract_price=price)] * bool(price),
    )


def two_bid_plant():
    """Tank needs one more welder at once. Silo needs three more than that, but only in period 2."""
    return plant_of(
        job("Tank", 100, win_chance=0.5),
        job("Silo", 400, 2, 2, win_chance=0.25),
        periods=2,
        centres=[centre(salary=1000, hiring_cost=500)],
        committed=[100, 100],
        settings={"fixed_capacity_periods": 0},
    )
