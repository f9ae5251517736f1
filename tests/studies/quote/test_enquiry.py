from dataclasses import replace

import pytest

from capacity_model.plant import Order, OrderActivity, OrderPart, ProductPart
from capacity_model.plant.demand import parts_of
from capacity_model.studies.quote.enquiry import Enquiry, Step, checked_with, full_cost, steps_of
from tests.plants import centre, job, plant_of


def shop():
    """Tank is cut, welded from period 2, and coated outside. It is cut and half welded."""
    order = Order(name="Tank", release=1, deadline=6, price=9000, status="Committed", late_cost=70)
    activities = [
        OrderActivity(order="Tank", part="Cut", work_centre="Cutting", hours=40),
        OrderActivity(
            order="Tank", part="Weld", work_centre="Welding", hours=80, remaining_hours=40
        ),
    ]
    parts = [
        OrderPart(order="Tank", part="Cut", done=1.0),
        OrderPart(order="Tank", part="Weld", after=("Cut",), wait=1, release=2, deadline=4),
        OrderPart(order="Tank", part="Coat", after=("Weld",), lead_time=2, subcontract_price=500),
    ]
    centres = [centre(salary=800, efficiency=0.8, processing_cost=1), centre("Cutting", salary=500)]
    return plant_of((order, activities), periods=8, centres=centres, order_parts=parts)


def new_parts(plant, **enquiry):
    plant = checked_with(plant, Enquiry(name="New", **enquiry))
    return {part.name: part for part in parts_of(plant) if part.order == "New"}


def test_a_copy_has_the_whole_routing_and_none_of_the_progress_dates_or_price():
    plant = checked_with(shop(), Enquiry(name="New", like="Tank", quantity=1.5))

    assert plant.orders[-1] == Order(name="New", release=1, deadline=8)
    assert [
        (p.name, p.hours, p.after, p.wait, p.lead_time, p.price, p.window)
        for p in parts_of(plant)
        if p.order == "New"
    ] == [
        ("Cut", 60, (), 0, 0, None, range(1, 9)),
        ("Weld", 120, ("Cut",), 1, 0, None, range(1, 9)),
        ("Coat", 0, ("Weld",), 0, 2, 750, range(1, 9)),
    ]
    # 60 h at 500 / 100, 120 h at 800 / 80 + 1, and the coating.
    assert full_cost(plant, "New") == pytest.approx(300 + 1320 + 750)


def test_a_copy_of_a_product_s_order_scales_its_quantity_and_its_own_hours():
    products = [
        ProductPart(product="Vat", part="Body", hours={"Welding": 99}),
        ProductPart(product="Vat", part="Lid", hours={"Welding": 10}, subcontract_price=100),
    ]
    plant = plant_of(job("Tank", 30, product="Vat", quantity=2), periods=2, products=products)

    parts = new_parts(plant, like="Tank", quantity=3)

    assert (parts["Body"].hours, parts["Lid"].hours, parts["Lid"].price) == (90, 60, 600)


def test_material_holds_the_step_that_waited_for_it():
    parts = new_parts(shop(), like="Tank", material=3)

    assert [part.release for part in parts.values()] == [1, 3, 1]


def test_adjusted_steps_follow_the_scale_and_one_left_out_keeps_the_sequence():
    cut, weld, coat = steps_of(shop(), Enquiry(name="New", like="Tank"))
    adjusted = replace(cut, hours=50), replace(weld, hours=0), replace(coat, lead_time=3, price=10)

    parts = new_parts(shop(), like="Tank", quantity=2, adjusted=adjusted)

    assert coat == Step(part="Coat", lead_time=2, price=500)
    assert [(p.name, p.hours, p.after, p.lead_time, p.price) for p in parts.values()] == [
        ("Cut", 100, (), 0, None),
        ("Coat", 0, ("Cut",), 3, 20),
    ]


def test_typed_hours_are_in_sequence_only_where_the_plant_s_orders_are():
    hours = {"Welding": 20, "Cutting": 10}
    routed = new_parts(shop(), hours=hours)
    overlapping = new_parts(replace(shop(), order_parts=()), hours=hours)

    assert {name: part.after for name, part in routed.items()} == {
        "Cutting": (),
        "Welding": ("Cutting",),
    }
    assert [part.hours for part in overlapping.values()] == [30]


def test_a_release_past_the_horizon_lengthens_it():
    assert new_parts(shop(), like="Tank", release=10)["Cut"].window == range(10, 11)
