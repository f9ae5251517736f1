"""What is kept of uploads and imports: the mappings, and each scenario's undismissed warnings."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import takewhile

from capacity_model.store.database.scenario_rows import UNDO_STEPS
from capacity_model.store.scenarios import Scenario, Store
from capacity_model.tables.importing.mapping import ExportMapping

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
    latest = {batch.source: batch for batch in _batches(store, scenario)}
    return list(dict.fromkeys(text for batch in latest.values() for text in batch.warnings))


def settle_warnings(store: Store, scenario: Scenario) -> None:
    """So that the undone do not come back with an edit, nor a copy get its origin's later ones."""
    own, batches = _saved(store, scenario.id), _batches(store, scenario)
    if batches != (own or []) or (own is None and scenario.copied_from):
        _save(store, scenario, batches)


def dismiss_warnings(store: Store, scenario: Scenario) -> None:
    _save(store, scenario, [])


def _batches(store: Store, scenario: Scenario) -> list[_Batch]:
    """A copy has the data of its origin, and so the same doubts about it."""
    batches = _saved(store, scenario.id)
    if batches is None:
        batches = _saved(store, scenario.copied_from) or []
    return list(takewhile(lambda batch: batch.before != scenario.fingerprint, batches))


def _saved(store: Store, scenario_id: int | None) -> list[_Batch] | None:
    return store.preference(f"warnings {scenario_id}", list[_Batch]) if scenario_id else None


def _save(store: Store, scenario: Scenario, batches: list[_Batch]) -> None:
    store.save_preference(f"warnings {scenario.id}", batches)
