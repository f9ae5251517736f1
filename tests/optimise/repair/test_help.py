"""Repairs of plants that have an agency, loans or a Usual load."""

from capacity_model import solve
from tests.plants import centre, fitters_who_weld, job, plant_of


def repairs_of(plant):
    return {repair.lever: repair for repair in solve(plant).repairs}


def test_the_agency_is_a_repair_only_where_its_rate_is_known():
    plant = plant_of(job("Tank", 130), periods=1, centres=[centre(agency_hours=10)])

    repair = repairs_of(plant.with_work_centre("Welding", agency_cost=7))["agency"]

    assert repair.message == "Call the agency, for up to 30 h at Welding in period 1."
    assert round(repair.result.total_cost) == 210 and "agency" not in repairs_of(plant)


def test_overtime_makes_up_only_what_loans_and_the_agency_leave():
    plant = fitters_who_weld(190, fitting=50).with_work_centre("Welding", agency_hours=10)
    plant = plant.with_work_centre("Fitting", max_hours=50)

    repair = repairs_of(plant)["overtime"]

    assert "30 h of overtime" in repair.message  # 190 - 100 - 50 - 10


def test_expected_work_gives_way_by_a_lower_usual_load():
    settings = {"fixed_capacity_periods": 0, "usual_load": 0.9}
    crew = centre(employees=2, max_employees=1)

    repairs = repairs_of(plant_of(periods=1, centres=[crew], settings=settings))

    assert repairs["usual_load"].plant.settings.usual_load == 0.5
    assert "committed_workload" not in repairs
