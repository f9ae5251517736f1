"""What is kept of uploads and imports: the mappings, and each scenario's undismissed warnings."""

from collections.abc import Iterable
from dataclasses import dataclass

from capacity_model.importing.mapping import ExportMapping
from capacity_model.scenarios.store import UNDO_STEPS, Scenario, Store

_MAPPINGS = "export_mappings"
_MAPPINGS_KEPT = 30


@dataclass(frozen=True)
class _Batch:
    """The warnings of one upload. They replace those of an earlier one from the same source."""

    source: str
    warnings: tuple[str, ...]
    before: str | None  # the plant's fingerprint: back there, the upload has been undone


def mappings(store: Store) -> list[ExportMapping]:
    """The one used last comes first."""
    return store.preference(_MAPPINGS, list[ExportMapping]) or []


def remember_mapping(store: Store, mapping: ExportMapping) -> None:
    others = [known for known in mappings(store) if known.headers != mapping.headers]
    store.save_preference(_MAPPINGS, [mapping, *others][:_MAPPINGS_KEPT])


def add_warnings(
    store: Store, scenario: Scenario, source: str, warnings: Iterable[str], before: str | None
) -> None:
    batch = _Batch(source, tuple(warnings), before)
    _save(store, scenario, [*_batches(store, scenario), batch][-UNDO_STEPS:])


def warnings_of(store: Store, scenario: Scenario) -> list[str]:
    batches = _batches(store, scenario)
    undone = [at for at, batch in enumerate(batches) if batch.before == scenario.fingerprint]
    latest = {batch.source: batch for batch in batches[: min(undone, default=len(batches))]}
    return list(dict.fromkeys(text for batch in latest.values() for text in batch.warnings))


def drop_undone_warnings(store: Store, scenario: Scenario) -> None:
    """Or they would come back with the next edit."""
    batches = _batches(store, scenario)
    if undone := [at for at, batch in enumerate(batches) if batch.before == scenario.fingerprint]:
        _save(store, scenario, batches[: undone[0]])


def dismiss_warnings(store: Store, scenario: Scenario) -> None:
    _save(store, scenario, [])


def _batches(store: Store, scenario: Scenario) -> list[_Batch]:
    """A copy has the data of its origin, and so the same doubts about it."""
    for number in (scenario.id, scenario.copied_from):
        if (batches := store.preference(f"warnings {number}", list[_Batch])) is not None:
            return batches
    return []


def _save(store: Store, scenario: Scenario, batches: list[_Batch]) -> None:
    store.save_preference(f"warnings {scenario.id}", batches)
