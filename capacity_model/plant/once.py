"""Work something out once for each plant, however many callers ask for it."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import finalize

from capacity_model.plant import Plant

T = TypeVar("T")


def once_per_plant(derive: Callable[[Plant], T]) -> Callable[[Plant], T]:
    """A plant is frozen but cannot be hashed, so this goes by its identity while it lives.

    Callers share the answer, and must not change it.
    """
    known: dict[int, T] = {}

    @wraps(derive)
    def derived(plant: Plant) -> T:
        if id(plant) not in known:
            known[id(plant)] = derive(plant)
            finalize(plant, known.pop, id(plant), None)
        return known[id(plant)]

    return derived
