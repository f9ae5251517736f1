from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from capacity_model.plan import Result, SolveOptions
from capacity_model.plant import CalendarEntry
from capacity_model.studies.sweep import solving
from capacity_model.studies.sweep.findings import GammaEvidence
from capacity_model.studies.sweep.solving import run_sweep
from tests.buffered import EXACT, evidence_of, swept, tank_plant, tank_result

NO_PLAN, INFEASIBLE = (Result(status=status, seconds=1) for status in ("no_plan", "infeasible"))


def objectives(sweep):
    return [point.result.objective for point in sweep.points]


def test_a_sweep_finds_the_costs_and_risks_worked_out_by_hand():
    sweep = swept(tank_plant(), [0.5, 0, 0.2, 1, 85])

    assert [point.result.status for point in sweep.points] == ["solved"] * 3 + ["infeasible"] * 2
    assert objectives(sweep)[:3] == pytest.approx([2000, 2090.909, 2200])
    risks = [point.risks["uniform"].probability for point, _ in sweep.planned]
    assert risks == pytest.approx([0.5, 0.4, 0.25], abs=0.015)


def test_a_calendar_gamma_beats_the_swept_one():
    own = CalendarEntry(work_centre="Welding", period=1, overtime_hours=0, gamma=0.5)

    assert objectives(swept(tank_plant(calendar=[own]), [0, 1])) == pytest.approx([2200, 2200])


def test_a_cheaper_plan_carries_down_with_its_own_risk():
    evidence = evidence_of({0: tank_result(76, slack=240), 0.5: tank_result(80)})

    low, high = evidence.sweep((0, 0.5)).points

    assert (low.result.objective, low.result.lower_bound) == (2200, 2000)
    assert low.result.status == "stopped"
    assert low.risks == high.risks
    assert low.risks["uniform"].probability == pytest.approx(0.25, abs=0.015)  # 76 h has 0.18


def test_a_plan_carries_up_only_as_far_as_the_checker_passes_it():
    evidence = evidence_of({0: tank_result(90, slack=100), 0.2: NO_PLAN, 0.5: NO_PLAN})

    # 90 h leaves 10 h: room for 0.2 x 45 h, but not for 0.5 x 45 h.
    assert objectives(evidence.sweep((0, 0.2, 0.5))) == [2100, 2100, None]


def test_a_bound_carries_up_and_can_prove_the_gap():
    weak = replace(tank_result(80, slack=2200), status="stopped")
    evidence = evidence_of({0: tank_result(100), 0.5: weak}, SolveOptions(gap=0.1))

    result = evidence.result(0.5)

    assert (result.status, result.lower_bound) == ("solved", 2000)  # 200 / 2,200 is below 10%


def test_a_bound_does_not_carry_down():
    evidence = evidence_of({0: tank_result(100, slack=500), 0.5: tank_result(80)})

    assert evidence.result(0).lower_bound == 1500


def test_infeasibility_carries_up_and_not_down():
    evidence = evidence_of({0.7: NO_PLAN, 0.8: INFEASIBLE, 0.9: NO_PLAN})

    points = evidence.sweep((0.7, 0.8, 0.9, 1)).points

    assert [point.result.status for point in points] == ["no_plan", *["infeasible"] * 3]
    assert "Gamma 0.8" in points[-1].result.reasons[0].message


def test_a_value_that_was_not_tried_is_waiting():
    assert evidence_of({0.5: tank_result(80)}).sweep((0, 0.5)).waiting == [0]


@pytest.fixture
def sweep_with(monkeypatch):
    """Sweeps with `answer(gamma, start)` for a solver. Returns each report, and the solves."""

    def sweep(evidence, gammas, answer):
        heard, asked = [], []

        def find_plan(plant, options, start):
            asked.append((plant.settings.gamma, options.seconds))
            return answer(plant.settings.gamma, start)

        monkeypatch.setattr(solving, "find_plan", find_plan)
        with ThreadPoolExecutor(1) as executor:
            run_sweep(executor, evidence, gammas, heard.append)
        return heard, asked

    return sweep


def test_each_result_is_reported_as_it_arrives_and_what_is_known_is_not_solved(sweep_with):
    answers = {0.2: tank_result(90), 0.5: tank_result(80)}

    heard, asked = sweep_with(
        evidence_of({0: tank_result(100)}), [0, 0.2, 0.5], lambda gamma, _: answers[gamma]
    )

    assert [len(sweep.points) for sweep in heard] == [1, 2, 3]
    assert [gamma for gamma, _ in asked] == [0.2, 0.5]


def test_each_value_starts_from_the_plan_below_it_and_none_is_tried_past_an_impossible_one(
    sweep_with,
):
    answers, starts = {0: tank_result(100), 0.5: tank_result(80), 0.8: INFEASIBLE}, []

    def answer(gamma, start):
        starts.append(start)
        return answers[gamma]

    heard, _ = sweep_with(GammaEvidence(tank_plant(), EXACT), [0, 0.5, 0.8, 0.9], answer)

    assert starts == [None, answers[0].plan, answers[0.5].plan]
    assert heard[-1].at(0.9).result.status == "infeasible"


def test_values_past_full_protection_share_one_solve(sweep_with):
    heard, asked = sweep_with(
        GammaEvidence(tank_plant(), EXACT), [1, 15, 85], lambda *_: INFEASIBLE
    )

    assert len(asked) == 1
    assert [point.gamma for point in heard[-1].points] == [1, 15, 85]


def test_slack_is_worked_off_from_the_neighbour_within_the_time_limit(sweep_with):
    def answer(gamma, start):
        if gamma:
            return tank_result(80)
        return tank_result(100, slack=400) if start else tank_result(85, slack=550)

    heard, asked = sweep_with(GammaEvidence(tank_plant(), EXACT), [0, 0.5], answer)

    assert asked == [(0, 60), (0.5, 60), (0, 59)]  # the first solve took 1 s
    assert objectives(heard[-1]) == [2000, 2200]
