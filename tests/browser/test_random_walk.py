"""Two editors on a slow line click at random while planning runs. The history is what they did.

For a longer walk, or another: WALK_STEPS=300 WALK_SEED=2 pytest tests/browser/test_random_walk.py
"""

import os
import random
import re
from collections import Counter
from dataclasses import dataclass

import pytest
from playwright.sync_api import Page, expect

from tests.browser.driving import Server, new_tab
from tests.plants import centre, job, plant_of
from tests.waiting import wait_until

STEPS, SEED = int(os.environ.get("WALK_STEPS", 10)), int(os.environ.get("WALK_SEED", 1))
PERIODS = 6
PLANT = plant_of(job("Tank", 80, 1, 3), periods=PERIODS, centres=[centre(overtime_hours=20)])

# Every job lasts long enough to be polled, and a click often finds a poll's thread still there.
# Charts are left out: they change nothing, and would take most of the time.
SLOW_SERVER = """
import time
import streamlit
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner_utils.script_requests import ScriptRequests
from streamlit.web.cli import main
from capacity_model.jobs.runner import JobRunner

start, ready = JobRunner.start, ScriptRequests.on_scriptrunner_ready

def start_slowly(runner, key, work):
    def slowly(job):
        while job.seconds < 5 and not job.should_stop():
            time.sleep(0.05)
        return work(job)
    return start(runner, key, slowly)

JobRunner.start = start_slowly
streamlit.plotly_chart = DeltaGenerator.plotly_chart = lambda *args, **options: None
ScriptRequests.on_scriptrunner_ready = lambda requests: time.sleep(0.1) or ready(requests)
main()
"""
SLOW_LINE = """{
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (data) {
    const copy = data.slice();
    setTimeout(() => send.call(this, copy), 200);
  };
}"""


@dataclass
class Editor:
    tab: Page
    scenario: int = 1
    behind: bool = False  # the other has changed this scenario, which this tab may not show yet


class Walk:
    def __init__(self, store, editors):
        self.store, self.editors, self.random = store, editors, random.Random(SEED)
        self.made = {number: ["Created"] for number in store.names()}

    def history(self, number):
        return [change.words for change in reversed(self.store.history(number))]

    def check(self):
        assert {number: self.history(number) for number in self.made} == self.made

    def saved(self, editor, words):
        made = self.made[editor.scenario]
        wait_until(lambda: len(self.history(editor.scenario)) > len(made))
        made.append(words)
        for other in self.editors:
            other.behind = other is not editor and (
                other.behind or other.scenario == editor.scenario
            )

    def now(self, editor):
        """The scenario, once the editor can see its last change."""
        if editor.behind:
            self.change_page(editor)
        scenario = self.store.get(editor.scenario)
        said = f"Saved: {scenario.last_change}" if scenario.last_change else "Every change is"
        expect(editor.tab.locator(".st-key-board_toolbar")).to_contain_text(said)
        return scenario

    def switch(self, editor):
        on = self.now(editor).plant.settings.hiring_freeze
        expect(editor.tab.get_by_role("switch", name="Hiring freeze")).to_be_checked(checked=on)
        editor.tab.get_by_text("Hiring freeze", exact=True).filter(visible=True).click()
        self.saved(editor, f"Hiring freeze {'off' if on else 'on'}")

    def switch_unawares(self, editor):
        """Just after the other's change, it is saved on top of that one, or else refused aloud."""
        (other,) = [each for each in self.editors if each is not editor]
        if other.scenario != editor.scenario:
            self.change_scenario(other)
        self.now(editor)
        self.switch(other)
        on = self.store.get(editor.scenario).plant.settings.no_layoffs
        editor.tab.get_by_text("No layoffs", exact=True).filter(visible=True).click()
        refusal = editor.tab.get_by_text("your last change was not saved")
        wait_until(
            lambda: refusal.count() or self.history(editor.scenario) != self.made[editor.scenario]
        )
        if not refusal.count():
            self.saved(editor, f"No layoffs {'off' if on else 'on'}")

    def type_gamma(self, editor):
        old = self.now(editor).plant.settings.gamma
        new = self.random.choice([each for each in range(4) if each != old])
        self.type(editor.tab.get_by_role("spinbutton", name="Gamma"), old, new)
        self.saved(editor, f"Settings: gamma {old:g} → {new}")

    def type_date(self, editor):
        old, new = self.deadlines(editor)
        editor.tab.get_by_role("button", name="Type a date").click()
        self.type(editor.tab.get_by_role("spinbutton", name="Deadline"), old, new)
        self.saved(editor, f"Tank: deadline {old} → {new}")
        editor.tab.get_by_role("heading", name="Decisions", exact=True).click(
            position={"x": 5, "y": 25}
        )
        expect(editor.tab.get_by_test_id("stPopoverBody")).to_be_hidden()

    def drag(self, editor):
        old, new = self.deadlines(editor)
        handle = editor.tab.get_by_role("slider", name="Tank deadline")
        expect(handle).to_have_attribute("aria-valuenow", str(old))
        handle.hover()
        editor.tab.mouse.down()
        track = editor.tab.locator(".timeline .track").last.bounding_box()
        editor.tab.mouse.move(track["x"] + track["width"] * new / PERIODS, track["y"] + 5)
        editor.tab.mouse.up()
        self.saved(editor, f"Tank: deadline {old} → {new}")

    def undo(self, editor):
        if last := self.now(editor).last_change:
            editor.tab.get_by_role("button", name="Undo").click()
            self.saved(editor, f"Undone: {last}")

    def reset(self, editor):
        self.switch(editor)
        self.now(editor)
        editor.tab.wait_for_selector('[data-test-script-state="notRunning"]')
        button = editor.tab.get_by_role("button", name="Reset")
        if button.is_enabled():
            button.click()
            self.saved(editor, "Reset to where you started")

    def change_page(self, editor):
        for title in (self.random.choice(["Overview", "Costs", "Data"]), "Decisions"):
            editor.tab.get_by_test_id("stSidebarNavLink").filter(has_text=title).click()
            expect(editor.tab.get_by_test_id("stMain").locator("h1")).to_have_text(title)
        editor.behind = False

    def change_scenario(self, editor):
        editor.scenario, editor.behind = 3 - editor.scenario, False
        name = self.store.names()[editor.scenario]
        editor.tab.get_by_role("combobox", name="Scenario").click()
        editor.tab.get_by_role("option", name=name).click()
        expect(editor.tab).to_have_url(re.compile(f"scenario={editor.scenario}"))
        expect(editor.tab.locator(f".st-key-board_timeline_{editor.scenario}")).to_be_visible()

    def deadlines(self, editor):
        old = self.now(editor).plant.orders[0].deadline
        return old, self.random.choice([at for at in range(2, PERIODS + 1) if at != old])

    def type(self, field, old, new):
        expect(field).to_have_value(f"{old:g}")
        field.fill(str(new))
        field.press("Enter")

    def steps(self):
        """First what used to go wrong, then every kind of step in turn, shuffled."""
        editor = self.editors[0]
        first = self.type_date, self.undo, self.change_scenario, self.switch, self.undo
        yield from ((step, editor) for step in first)
        while True:
            deck = [self.drag, self.reset, self.change_page, self.type_gamma, self.switch_unawares]
            yield from self.shuffled(deck)
            yield from self.shuffled(list(first))

    def shuffled(self, deck):
        editor = self.random.choice(self.editors)
        for step in self.random.sample(deck, len(deck)):
            editor = editor if self.random.random() < 0.6 else self.random.choice(self.editors)
            yield step, editor


@pytest.fixture
def walk(store, browser, tmp_path, request):
    store.create("First", PLANT)
    store.create("Second", PLANT.with_order("Tank", deadline=4, price=1.0))
    server = Server(tmp_path / "server.log")
    server.start(launcher=("-c", SLOW_SERVER))
    request.addfinalizer(server.stop)
    tabs = [new_tab(browser), new_tab(browser)]
    for tab in tabs:
        request.addfinalizer(tab.context.close)
        tab.emulate_media(reduced_motion="reduce")
        tab.add_init_script(SLOW_LINE)
        tab.goto(f"{server.url}/decisions?scenario=1")
        expect(tab.get_by_role("slider", name="Tank deadline")).to_be_visible()
    return Walk(store, [Editor(tab) for tab in tabs])


def test_the_history_holds_exactly_the_edits_that_were_made(walk):
    errors, taken = [], Counter()
    for editor in walk.editors:
        editor.tab.on("pageerror", lambda error: errors.append(error))

    for _, (step, editor) in zip(range(STEPS), walk.steps(), strict=False):
        print(step.__name__, walk.editors.index(editor), editor.scenario, flush=True)
        step(editor)
        taken[step.__name__] += 1
        walk.check()
        expect(editor.tab.get_by_test_id("stMain").locator("h1")).to_have_text("Decisions")
        assert not errors and not editor.tab.get_by_test_id("stException").count()

    walk.editors[0].tab.wait_for_timeout(1000)  # for the polls that are still on their way
    walk.check()
    print(dict(taken), sum(map(len, walk.made.values())), "entries")
