"""The vessel shop's ERP, which follows a plan badly and exports its jobs each week."""

import csv
import io
from datetime import date, timedelta
from itertools import groupby
from random import Random

from openpyxl import load_workbook

from capacity_model.plan import ScheduledWork
from capacity_model.plan.check import breaches
from capacity_model.plan.costing import costed_plan
from capacity_model.plan.finishes import in_sequence
from capacity_model.plant.capacity import capacities_of
from capacity_model.plant.demand import parts_of
from capacity_model.store.samples import vessel_export

SAFE = "J2625"  # is never lost
OPEN = ("Not started", "In progress")


def dispatched(plant):
    """A valid plan with no solver: each step, of one work centre, as soon as its links allow."""
    slots, parts = capacities_of(plant), parts_of(plant)
    free = {slot: each.centre.employees * each.regular_hours for slot, each in slots.items()}
    ends, schedule = {}, []
    for part in in_sequence(parts):
        period = max([part.release, *(ends[part.order, name] + part.wait for name in part.after)])
        ends[part.key] = period + part.lead_time
        for step in part.activities:
            left = step.hours
            while left > 1e-9:
                slot = step.work_centre, period
                if (hours := min(left, free[slot], step.max_intensity * step.hours)) > 1e-9:
                    schedule.append(ScheduledWork(*part.key, *slot, hours))
                    free[slot], left = free[slot] - hours, left - hours
                ends[part.key], period = period, period + 1
    plan = costed_plan(
        plant,
        schedule=schedule,
        employees={slot: each.centre.employees for slot, each in slots.items()},
        bought={part.key for part in parts if part.outside},
    )
    assert breaches(plant, plan) == []
    return plan


class Erp:
    """`rows` are the export's, by header. A job is listed for the last time in the week it ends."""

    def __init__(self, monday: date, seed: int) -> None:
        headers, *rows = load_workbook(io.BytesIO(vessel_export(monday))).active.values
        self.rows = [dict(zip(headers, row, strict=True)) for row in rows]
        self.random, self.week = Random(seed), 0
        self.sent = {}  # the week in which each outside step went, by job and number

    def jobs(self):
        return {job: list(rows) for job, rows in groupby(self.rows, lambda row: row["Job"])}

    def open_steps(self):
        return {(r["Job"], r["Op No"]): r for r in self.rows if r["Op Status"] in OPEN}

    def export(self):
        text = io.StringIO()
        writer = csv.DictWriter(text, self.rows[0])
        writer.writeheader()
        writer.writerows(self.rows)
        return text.getvalue().encode()

    def work_a_week(self, plan):
        self.week += 1
        live = {job for job, _ in self.open_steps()}
        self.rows = [row for row in self.rows if row["Job"] in live]
        planned = {
            (work.order, int(work.part.split()[0])): work.hours
            for work in plan.schedule
            if work.period == 1
        }
        for job, rows in self.jobs().items():
            for row in (row for row in rows if row["Op Status"] in OPEN):
                key = job, row["Op No"]
                if row["Outside"] == "Y":
                    self._wait_for(row, key)
                else:
                    self._work(row, planned.get(key, 0))
                if row["Op Status"] != "Complete":
                    break
        self._change_the_book()

    def _wait_for(self, row, key):
        if row["Op Status"] == "Not started" and self.random.random() < 0.8:
            row["Op Status"], self.sent[key] = "In progress", self.week
        elif key in self.sent and 7 * (self.week - self.sent[key]) >= row["Lead Days"]:
            row["Op Status"] = "Complete"

    def _work(self, row, planned):
        if worked := round(planned * self.random.choice([0, 0.6, 1, 1, 1, 1]), 1):  # slips
            row["Act Hrs"], row["Op Status"] = round(row["Act Hrs"] + worked, 1), "In progress"
            if row["Act Hrs"] > row["Est Hrs"] - 0.2:
                if self.random.random() < 0.2:  # it overruns, and is estimated again
                    row["Est Hrs"] = round(row["Act Hrs"]) + 20
                else:
                    row["Op Status"] = "Complete"

    def _change_the_book(self):
        """One job is new, one is put off and gains a step, and every other week one is lost."""
        jobs = [r for r in self.jobs().values() if all(x["Op Status"] in OPEN for x in r[-3:])]
        model, changed, lost = self.random.sample([r for r in jobs if r[0]["Job"] != SAFE], 3)
        due = max(row["Due Date"] for row in self.rows) + timedelta(weeks=1)
        new = {"Job": f"N{self.week}", "Act Hrs": 0, "Op Status": "Not started", "Due Date": due}
        self.rows += [row | new for row in model]
        for row in changed:
            row["Due Date"] += timedelta(weeks=1)
        last = changed[-1]
        extra = {"Op No": last["Op No"] - 1, "Op Description": "Rework", "Est Hrs": 16}
        if all(row["Op No"] != extra["Op No"] for row in changed):
            self.rows.insert(self.rows.index(last), last | extra)
        for row in lost if self.week % 2 == 0 else ():
            if row["Op Status"] in OPEN:
                row["Op Status"] = "Cancelled"
