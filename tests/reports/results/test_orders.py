from capacity_model.reports.results.orders import (
    Earnings,
    earnings,
    proposal_table,
    schedule_table,
)
from capacity_model.reports.results.timeline import order_timings
from tests.planned import no_orders_one_period, workshop

PLANT, RESULT = workshop()


def test_timings_leave_out_excluded_orders_and_go_by_release():
    timings = order_timings(PLANT, RESULT.plan)

    assert [(t.name, t.outcome, t.worked, t.hours) for t in timings] == [
        ("Tank", "made", (1, 2, 3), 540),
        ("Coil", "bought", (), 0),
        ("Drum", "made", (3, 4), 190),
        ("Flue", "declined", (), 0),
    ]


def test_the_schedule_has_a_row_per_activity_and_a_column_per_period():
    assert schedule_table(PLANT, RESULT.plan).fillna(0).to_numpy().tolist() == [
        ["Tank", "Body", "Welding", 490, 60, 220, 210, 0],
        ["Tank", "Body", "Cutting", 50, 50, 0, 0, 0],
        ["Drum", "Body", "Welding", 190, 0, 0, 100, 90],
    ]


def test_proposals_say_who_decided():
    assert proposal_table(PLANT, RESULT.plan).iloc[:, :3].to_numpy().tolist() == [
        ["Drum", "Planned", "The planner"],
        ["Coil", "Planned", "The planner"],
        ["Flue", "Left out", "The plan"],
        ["Silo", "Left out", "The planner"],
    ]


def test_only_accepted_orders_earn():
    # 12,000 + 5,000 + 1,000, less the cost of 13,090.
    assert earnings(PLANT, RESULT.plan) == Earnings(18_000, 4910, ())
    unpriced = PLANT.with_order("Drum", price=None)
    assert earnings(unpriced, RESULT.plan) == Earnings(13_000, None, ("Drum",))


def test_no_prices_means_no_earnings():
    plant, result = no_orders_one_period()

    assert earnings(plant, result.plan) is None
