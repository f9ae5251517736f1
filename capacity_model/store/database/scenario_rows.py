"""A scenario as rows of the database: its name, its revision and its versions."""

from dataclasses import dataclass, replace
from itertools import count
from sqlite3 import Connection

from capacity_model.plant import Plant, Settings, WorkCentre
from capacity_model.plant.edits import with_chances, without_chances
from capacity_model.store.database import filing, history
from capacity_model.store.database.fingerprints import fingerprint
from capacity_model.store.database.sqlite import StoreError

UNDO_STEPS = 50
LONGEST_NAME = 80
IN_USE = "name_in_bin IS NULL"  # the condition on `scenarios` that leaves out the bin

# A plant needs one work centre to be valid, so even the blank one has one to rename.
BLANK_PLANT = Plant(
    settings=Settings(periods=12, dates_inside_a_period="nearest"),
    work_centres=(WorkCentre(name="Workshop", employees=1, regular_hours=160.0),),
)


class ConflictError(StoreError):
    """The scenario was changed or deleted since the caller read it."""


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A named plant, as it stood when it was read."""

    id: int
    name: str
    note: str
    plant: Plant
    fingerprint: str  # of the plant: a key for anything that is worked out from it
    revision: int  # rises with every change
    copied_from: int | None
    last_change: str | None  # what Undo would take back
    damage: str | None = None  # for the planner, if `plant` stands in for one that cannot be read


def read(connection: Connection, scenario_id: int | None) -> Scenario | None:
    row = connection.execute(
        f"SELECT id, name, note, revision,"
        f" (SELECT id FROM scenarios WHERE id = s.copied_from AND {IN_USE})"
        f" FROM scenarios s WHERE id = ? AND {IN_USE}",
        (scenario_id,),
    ).fetchone()
    if row is None:
        return None
    number, name, note, revision, copied_from = row
    versions = connection.execute(
        "SELECT plant, change FROM versions WHERE scenario = ? ORDER BY id DESC", (number,)
    ).fetchall()
    key, plant, damage = _latest_readable(connection, [key for key, _ in versions])
    return Scenario(
        id=number,
        name=name,
        note=note,
        plant=plant,
        fingerprint=key,
        revision=revision,
        copied_from=copied_from,
        last_change=versions[0][1] if len(versions) > 1 else None,
        damage=damage,
    )


def _latest_readable(connection: Connection, keys: list[str]) -> tuple[str, Plant, str | None]:
    for key in keys:
        if plant := filing.get_plant(connection, key):
            earlier = "This scenario's latest version is damaged, so an earlier one is shown."
            return key, plant, None if key == keys[0] else earlier
    blank = "This scenario's data is damaged, so a blank plant is shown."
    return fingerprint(BLANK_PLANT), BLANK_PLANT, blank


def existing(connection: Connection, scenario_id: int | None) -> Scenario:
    scenario = read(connection, scenario_id)
    assert scenario is not None
    return scenario


def claim(connection: Connection, scenario: Scenario) -> None:
    """Raise the revision, unless somebody else has since `scenario` was read."""
    claimed = connection.execute(
        "UPDATE scenarios SET revision = revision + 1 WHERE id = ? AND revision = ?",
        (scenario.id, scenario.revision),
    )
    if not claimed.rowcount:
        last = history.latest(connection, scenario.id, 1)
        who = f"by {last[0].author}" if last and last[0].author else "in another tab"
        what = f" ({last[0].words})" if last else ""
        raise ConflictError(
            f"{scenario.name} was changed or deleted {who}{what}, so your last change was not "
            "saved. This page now shows the latest: make the change again if you still want it."
        )


def add_version(connection: Connection, scenario_id: int | None, plant: Plant, change: str) -> None:
    _inherit_result(connection, scenario_id, plant)
    connection.execute(
        "INSERT INTO versions (scenario, plant, change) VALUES (?, ?, ?)",
        (scenario_id, filing.put_plant(connection, plant), change),
    )
    connection.execute(
        "DELETE FROM versions WHERE scenario = :id AND id NOT IN"
        " (SELECT id FROM versions WHERE scenario = :id ORDER BY id DESC LIMIT :kept)",
        {"id": scenario_id, "kept": UNDO_STEPS + 1},
    )


def _inherit_result(connection: Connection, scenario_id: int | None, plant: Plant) -> None:
    """Win chances change no plan, so a plant that differs only in them need not be planned."""
    query = "SELECT plant FROM versions WHERE scenario = ? ORDER BY id DESC LIMIT 1"
    certain = without_chances(plant)
    keys = {key for (key,) in connection.execute(query, (scenario_id,))} | {fingerprint(certain)}
    for key in keys - {fingerprint(plant)}:
        twin = filing.get_plant(connection, key)
        alike = twin is not None and without_chances(twin) == certain
        if alike and (result := filing.get_result(connection, key)):
            repairs = (replace(r, plant=with_chances(r.plant, plant)) for r in result.repairs)
            filing.put_result(connection, plant, replace(result, repairs=tuple(repairs)))


def tidy(name: str) -> str:
    name = "".join(filter(str.isprintable, " ".join(name.split()))).strip()
    if not name:
        raise StoreError("A scenario needs a name.")
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"


def taken_names(connection: Connection, but: int | None = None) -> set[str]:
    rows = connection.execute(f"SELECT name FROM scenarios WHERE id IS NOT ? AND {IN_USE}", (but,))
    return {name.casefold() for (name,) in rows}


def free_name(connection: Connection, name: str) -> str:
    name, taken = tidy(name), taken_names(connection)
    numbered = (name if n == 1 else f"{name[: LONGEST_NAME - 6]} ({n})" for n in count(1))
    return next(candidate for candidate in numbered if candidate.casefold() not in taken)
