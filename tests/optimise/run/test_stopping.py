from types import SimpleNamespace

from capacity_model.optimise.run.stopping import StopsPaying


def stops_at(cost_at, *, bound_at=lambda _: 0, searched=True, patience=1):
    rule = StopsPaying(patience)
    for work in (tenths / 10 for tenths in range(10, 600)):
        best = SimpleNamespace(plan=1, objective=cost_at(work), bound=bound_at(work))
        best.searched = searched
        if rule(best, work):
            return work
    return None


def test_it_stops_one_window_after_the_last_gain():
    assert stops_at(lambda _: 1000) == 1 + 3.5
    assert stops_at(lambda work: 1000 if work < 3 else 990) == 3 + 3.5
    assert stops_at(lambda _: 1000, patience=0.5) == 2.8


def test_it_never_stops_before_the_first_search_is_over():
    assert stops_at(lambda _: 1000, searched=False) is None


def test_a_trickle_keeps_it_going_for_a_while_only():
    # 0.24% in each window meets 0.015% x (work / 3.5) ^ 4 at a work of 7.
    assert 6.9 <= stops_at(lambda work: 1000 - 2.4 / 3.5 * work) <= 7.1


def test_a_rising_bound_counts_for_a_tenth():
    assert 6.9 <= stops_at(lambda _: 1000, bound_at=lambda work: 24 / 3.5 * work) <= 7.1


def test_a_narrow_gap_halves_the_wait():
    assert stops_at(lambda _: 1000, bound_at=lambda _: 995) == 2.8  # the first look after 1 + 1.75
