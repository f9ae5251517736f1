"""Sub-assemblies, whether an export numbers them within a job or makes each a job of its own."""

from capacity_model.tables.cells.words import plain
from capacity_model.tables.faults import quoted
from capacity_model.tables.importing import fields
from capacity_model.tables.importing.line import Line
from capacity_model.tables.importing.lines import LineReader
from capacity_model.tables.names import name_key

TOP = ""  # the assembly that is delivered
_OF_THE_ORDER = ("price", "late_cost", "line", "deadline", "release")


def place_assemblies(lines: list[Line], reader: LineReader) -> set[str]:
    """Gives each line its "assembly", and what that goes "into".

    Links join the parts of one order, so a job whose parent is in the export becomes an assembly
    of the job at the top. Returns the keys of those jobs.
    """
    lines = [line for line in lines if line["order"]]
    if not reader.headers.keys() & {fields.ASSEMBLY, fields.PARENT}:
        for line in lines:
            line.values["assembly"] = TOP
        return set()
    firsts = {name_key(line["order"]): line for line in reversed(lines)}
    parents = _parent_jobs(lines, firsts, reader)
    for line in lines:
        job, assembly = name_key(line["order"]), _named(line["assembly"])
        into = _named(line["parent_assembly"])
        line.values |= {"assembly": assembly, "into": into if assembly else None}
        if job in parents:
            line.values["job"] = job
    tops = {job: firsts[_top(job, parents)] for job in parents}
    names = {job: firsts[job]["order"] for job in parents}
    for line in (line for line in lines if line["job"]):
        job, top = line["job"], tops[line["job"]]
        own, above = names[job], names.get(parents[job], TOP)
        into = "/".join(filter(None, [own, line["into"]])) if line["assembly"] else above
        assembly = "/".join(filter(None, [own, line["assembly"]]))
        line.values = {key: v for key, v in line.values.items() if key not in _OF_THE_ORDER}
        line.values |= {"assembly": assembly, "into": into, "order": top["order"]}
        line.values |= {"line": top["line"], "deadline": top["deadline"]}
    return set(parents)


def _named(assembly: str | None) -> str:
    return assembly if assembly and assembly.strip("0.") else TOP


def _parent_jobs(lines: list[Line], firsts: dict[str, Line], reader: LineReader) -> dict[str, str]:
    # In a column of top-level jobs, the top names itself.
    of_tops = "top" in plain(reader.headers.get(fields.PARENT, ""))
    stated: dict[str, Line] = {}
    for line in (line for line in lines if _named(line["parent"])):
        job, parent = name_key(line["order"]), name_key(line["parent"])
        if name_key((first := stated.setdefault(job, line))["parent"]) != parent:
            problem = (
                f"The job {quoted(line['order'])} has the parent {quoted(line['parent'])} here, "
                f"and {quoted(first['parent'])} in row {first.row}."
            )
            line.fault(fields.PARENT.field, problem, "Give each job one parent.")
    parents: dict[str, str] = {}
    for job, line in stated.items():
        parent = name_key(line["parent"])
        if parent not in firsts:
            problem = (
                f"The parent {quoted(line['parent'])} is not in the export, so nothing waits for "
                f"the job {quoted(line['order'])}."
            )
            line.warn(fields.PARENT.field, problem, "Export the two together.")
        elif _top(parent, parents) != job:
            parents[job] = parent
        elif not (of_tops and parent == job):
            through = "" if parent == job else f", through {quoted(line['parent'])}"
            problem = f"The job {quoted(line['order'])} is its own parent{through}."
            line.fault(fields.PARENT.field, problem, "Clear this cell, or name the right parent.")
    return parents


def _top(job: str, parents: dict[str, str]) -> str:
    while job in parents:
        job = parents[job]
    return job
