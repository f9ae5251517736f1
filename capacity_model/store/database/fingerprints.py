"""The key under which a plant's results and studies are filed. It must never change."""

from dataclasses import fields, is_dataclass
from functools import cache, lru_cache
from hashlib import sha256
from typing import Any

import msgspec

from capacity_model import plant as tables
from capacity_model.plant import Plant

# Stored keys hash each class's fields up to this one. A later field counts only where it is used,
# so adding one at the end, with a default, leaves every key as it is. So a default never changes:
# it is also what a plant that was stored without the field is read with.
_LAST_FIELD_ALWAYS_HASHED: dict[type, str] = {
    tables.Plant: "calendar",
    tables.Settings: "currency",
    tables.WorkCentre: "max_employees",
    tables.ProductPart: "hours",
    tables.Order: "uncertainty_factor",
    tables.OrderPart: "cadence",
    tables.OrderActivity: "deviation",
    tables.CommittedWork: "hours",
    tables.Milestone: "cadence",
    tables.CalendarEntry: "employees",
    tables.Holiday: "work_centre",
}


def fingerprint(plant: Plant) -> str:
    """Equal plants have equal fingerprints, in any process and in any release."""
    return _fingerprint_of(msgspec.json.encode(plant))


@lru_cache(maxsize=16)
def _fingerprint_of(text: bytes) -> str:
    typed = msgspec.json.decode(text, type=Plant)  # so that 150 and 150.0 hours are the same plant
    return sha256(msgspec.json.encode(_hashed(typed))).hexdigest()


def _hashed(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_hashed(row) for row in value]
    if isinstance(value, dict):
        return dict(sorted(value.items()))
    if not is_dataclass(value):
        return value
    return {
        name: _headcount(cell) if name.endswith("employees") else _hashed(cell)
        for name, unused in _layout(value.__class__)
        if (cell := getattr(value, name)) != unused
    }


def _headcount(people: float | None) -> float | None:
    return people if people is None or people % 1 else int(people)


@cache
def _layout(kind: type) -> list[tuple[str, object]]:
    """Each field, with the value at which it is left out."""
    names = [field.name for field in fields(kind)]
    last = _LAST_FIELD_ALWAYS_HASHED.get(kind)
    always = names[: names.index(last) + 1] if last else []
    return [
        (field.name, object() if field.name in always else field.default) for field in fields(kind)
    ]
