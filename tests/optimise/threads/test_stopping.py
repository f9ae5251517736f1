from types import SimpleNamespace

from capacity_model.optimise.threads.stopping import StopsPaying, StopsPayingAgain


def stops_at(cost_at, *, bound_at=lambda _: 0, gap=0.012, searched=True, rule=None):
    rule = rule or StopsPaying()
    for work in (tenths / 10 for tenths in range(10, 600)):
        best = SimpleNamespace(plan=1, objective=cost_at(work), bound=bound_at(work))
        best.searched, best.proven_gap, best.gap = searched, gap, 0.005
        if rule(best, work):
            return work
    return None


def test_it_stops_one_window_after_the_last_gain():
    assert stops_at(lambda _: 1000) == 1 + 3.5
    assert stops_at(lambda work: 1000 if work < 3 else 990) == 3 + 3.5
    assert stops_at(lambda _: 1000, rule=StopsPaying(0.5)) == 2.8


def test_it_never_stops_before_the_first_search_is_over():
    assert stops_at(lambda _: 1000, searched=False) is None


def test_a_trickle_keeps_it_going_for_a_while_only():
    # 0.24% in each window meets 0.015% x (work / 3.5) ^ 4 at a work of 7.
    assert 6.9 <= stops_at(lambda work: 1000 - 2.4 / 3.5 * work) <= 7.1


def test_a_rising_bound_counts_for_a_tenth():
    assert 6.9 <= stops_at(lambda _: 1000, bound_at=lambda work: 24 / 3.5 * work) <= 7.1


def test_the_wait_grows_with_the_gap_within_limits():
    assert stops_at(lambda _: 1000, gap=0.005) == 2.8  # the first look after 1 + 3.5 / 2
    assert stops_at(lambda _: 1000, gap=0.015) == 5.4  # after 1 + 3.5 x 1.25
    assert 7.3 <= stops_at(lambda _: 1000, gap=0.08) <= 7.4  # 1 + 3.5 x 1.8


def test_planning_again_does_not_wait_for_the_last_sliver_of_the_gap():
    assert stops_at(lambda _: 1000, gap=0.0069, rule=StopsPayingAgain()) == 1.1
    assert stops_at(lambda _: 1000, gap=0.0071, rule=StopsPayingAgain()) == 2.1  # 1 + 1.75 x 0.59
