"""A store's refusal as a plain message, whichever callback or page ran into it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NoReturn, TypeVar, cast

from capacity_model.store.database.sqlite import StoreError
from capacity_model.ui.shell.sign_in import in_a_tab

T = TypeVar("T")

_expected = ContextVar("expected", default=False)


@contextmanager
def expecting_refusal() -> Iterator[None]:
    """Within this, a StoreError is raised as it is, for a caller that answers it itself."""
    token = _expected.set(True)
    try:
        yield
    finally:
        _expected.reset(token)


def guarded(target: T, refuse: Callable[[str], NoReturn]) -> T:
    """`target`, but in a tab every StoreError from any of its methods goes to `refuse`."""

    class Guarded:
        def __getattr__(self, name: str) -> Any:
            member = getattr(target, name)

            def call(*args: Any, **kwargs: Any) -> Any:
                try:
                    return member(*args, **kwargs)
                except StoreError as error:
                    if _expected.get() or not in_a_tab():
                        raise
                    refuse(str(error))

            return call if callable(member) else member

    return cast(T, Guarded())
