"""The prover searches too while its bound stalls."""

from threading import get_ident

from benchmarks.shops import shop
from capacity_model import SolveOptions, solve
from capacity_model.optimise.search.search import Search
from capacity_model.plan.check import breaches


def test_both_threads_search_and_the_run_still_repeats(monkeypatch):
    # A few large orders by the week: the bound stalls 1.6% below the best plan known.
    plant, options = shop(44), SolveOptions(gap=0.02, time_limit=600)
    searching, settle = set(), Search.settle

    def watched(*arguments):
        searching.add(get_ident())
        settle(*arguments)

    monkeypatch.setattr(Search, "settle", watched)
    first = solve(plant, options)
    assert len(searching) == 2

    again = solve(plant, options)
    assert first.status == "solved"
    assert breaches(plant, first.plan) == []
    assert (again.plan, again.lower_bound) == (first.plan, first.lower_bound)
