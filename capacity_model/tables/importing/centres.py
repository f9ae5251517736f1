"""An export's work centres and their committed load, merged into a plant."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace

from capacity_model.plant import CommittedWork, Plant, WorkCentre
from capacity_model.tables.faults import Findings, quoted
from capacity_model.tables.importing.fields import STAFFING
from capacity_model.tables.importing.line import Line
from capacity_model.tables.importing.mapping import ExportMapping
from capacity_model.tables.importing.new_plant import Shop
from capacity_model.tables.importing.orders import Changes
from capacity_model.tables.reading.repeats import rounded
from capacity_model.wording import hours, listed

NEEDS_FIGURES = "A new work centre needs its"
_ASKED = {"employees": "people", "regular_hours": "hours", "salary": "pay"}


def with_new_centres(
    plant: Plant,
    mapping: ExportMapping,
    used: Iterable[str | None],
    shop: Shop | None,
    findings: Findings,
) -> Plant:
    """Those of the mapping's new work centres that the export uses and the plant lacks."""
    wanted = set(used) - {centre.name for centre in plant.work_centres}
    added, lacking = [], defaultdict(list)
    for name, figures in mapping.new_centres.items():
        if name in wanted:
            own = shop.filled(figures) if shop else figures
            stated = {key: value or 0 for key, value in vars(own).items()}
            centre = WorkCentre(name=name, **stated)  # type: ignore[arg-type]
            added.append(shop.equipped(centre) if shop else centre)
            if blank := [word for key, word in _ASKED.items() if getattr(own, key) is None]:
                lacking[listed(blank)].append(quoted(name))
    for what, names in lacking.items():
        problem = f"{NEEDS_FIGURES} {what}."
        findings.fault("", "", problem, f"Fill that in for {listed(names, most=5)}.")
    new = listed((quoted(centre.name) for centre in added), most=5)
    if added and plant.work_centres:
        findings.notice("", "", f"Added to Work centres: {new}.")
    if added and any(centre.hiring_cost or centre.firing_cost for centre in plant.work_centres):
        problem = f"Hiring and letting go cost nothing yet at {new}."
        findings.warn("", "", problem, "Fill in the costs in Work centres.")
    return replace(plant, work_centres=(*plant.work_centres, *added))


def with_centres(plant: Plant, lines: list[Line], findings: Findings) -> tuple[Plant, Changes]:
    """The export's figures replace ours. A work centre that it lacks always stays."""
    centres = {centre.name: centre for centre in plant.work_centres}
    changes = Changes()
    seen: dict[str, int] = {}
    for line in (line for line in lines if not line.left_out):
        name = line["work_centre"]
        figures = {c.field: line[c.field] for c in STAFFING if line[c.field] is not None}
        if name in seen:
            problem = f"Rows {seen[name]} and {line.row} are both the work centre {quoted(name)}."
            findings.fault("", "", problem, "Leave one of them out, or combine the two.")
        elif name not in centres and not figures.keys() >= {"employees", "regular_hours"}:
            line.leave_out("A new work centre needs Employees and Regular hours.", faulty=True)
        else:
            seen[name], before = line.row, centres.get(name)
            centres[name] = (
                replace(before, **figures) if before else WorkCentre(name=name, **figures)
            )
            changes.note(name, before, centres[name])
    mentioned = {line["work_centre"] for line in lines}
    changes.missing = [name for name in centres if name not in mentioned]
    return replace(plant, work_centres=tuple(centres.values())), changes


def with_load(
    plant: Plant, lines: list[Line], close: Collection[str], findings: Findings
) -> tuple[Plant, Changes]:
    """The export replaces the load of each work centre that it names."""
    before: dict[str, dict[int, float]] = defaultdict(dict)
    for work in plant.committed_workload:
        before[work.work_centre][work.period] = work.hours
    load: dict[str, dict[int, float]] = {
        line["work_centre"]: {} for line in lines if not line.faulty
    }
    past_due = 0.0
    for line in lines:
        if line["period"] is None or line["hours"] is None:
            line.give_up(f"It has no {'period' if line['period'] is None else 'hours'}.")
        elif line["period"] > plant.settings.periods:
            line.leave_out(f"Its period, {line['period']}, is past the horizon.", faulty=True)
        if not line.left_out and line.hours:
            own, period = load[line["work_centre"]], max(line["period"], 1)
            own[period] = rounded(own.get(period, 0) + line.hours)
            past_due += line.hours if line["period"] < 1 else 0
    if past_due:
        problem = f"{hours(past_due)} are past due, and were counted in period 1."
        findings.warn("", "", problem, "If that work is done, take it out of the export.")
    changes, rows = Changes(), []
    for name in (centre.name for centre in plant.work_centres):
        if name in load and (load[name] or before[name]):
            changes.note(name, before[name], load[name])
        elif before[name]:
            changes.missing.append(name)
            changes.closed += [name] if name in close else []
        kept = load.get(name, {} if name in close else before[name])
        rows += [
            CommittedWork(work_centre=name, period=p, hours=h) for p, h in sorted(kept.items())
        ]
    return replace(plant, committed_workload=tuple(rows)), changes
