from capacity_model.store.keeping import keeping_of
from capacity_model.ui.shell.session import services
from tests.planned import checked_plan, queue_at_welding, solved


def late(page):
    plan = keeping_of(services().store, page.scenario).shown.plan
    return [row.order for row in plan.late]


def test_overview_leads_with_what_is_late_and_one_click_puts_it_on_time(dashboard):
    plant, result = queue_at_welding()
    page = dashboard("Overview", plant, result)
    assert [each.label for each in page.app.metric][:3] == [
        "Late orders",
        "Lateness cost",
        "Overtime cost",
    ]
    assert "=Brewery*" in page.text and "behind Tank" in page.text

    page.click("Put on time")
    for job in list(services().jobs._jobs.values()):
        assert job.wait(120)
    assert "Drum can be on time, for 700 more." in page.run().text
    assert late(page) == ["Drum"]
    assert late(page.click("Apply")) == ["Tank"]
    assert late(page.click("Undo")) == ["Drum"]
    assert page.scenario.plant == plant


def test_an_order_locked_on_schedule_stays_put_and_lends_its_bound_to_nobody(dashboard, store):
    page = dashboard("Schedule", *queue_at_welding())
    page.click("Lock, and make this the plan of record")
    store.update(page.scenario, page.scenario.plant.with_order("Drum", late_cost=9000), "Dearer")
    page.run().plan()

    assert late(page) == ["Drum"]
    assert keeping_of(store, page.scenario).shown.lower_bound > 9000
    assert store.result(page.scenario).lower_bound is None  # unlocked, 1,100 would do
    page.click("Unlock").plan()
    assert late(page) == ["Tank"]


def test_a_lock_that_leaves_no_plan_is_named_on_the_page(dashboard, store):
    page = dashboard("Schedule", *queue_at_welding())
    page.click("Lock, and make this the plan of record")
    store.update(page.scenario, page.scenario.plant.with_order("Drum", late_cost="never"), "Hard")
    page.run().plan()

    assert "Tank is locked" in page.text and "Unlock Tank." in page.text


def test_a_held_plan_that_moves_a_locked_order_is_not_shown(dashboard, store):
    page = dashboard("Schedule", *queue_at_welding())
    page.click("Lock, and make this the plan of record")
    plant = page.scenario.plant.with_order("Drum", late_cost=9000)
    moved = checked_plan(plant, [("Drum", "Welding", [110]), ("Tank", "Welding", [0, 100])])
    store.update(page.scenario, plant, "From a study", hold=solved(moved))
    page.run().plan()

    assert late(page) == ["Drum"]


def test_schedule_has_the_work_lists(dashboard):
    page = dashboard("Schedule", *queue_at_welding()).open_tab("view", "Work lists")
    assert "Week of 11 Jan 2027:** 110 h, with 10 h of overtime" in page.text
    assert [list(each.value["Order"]) for each in page.app.dataframe] == [["Tank"], ["Drum"]]
