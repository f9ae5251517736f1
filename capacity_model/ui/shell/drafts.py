"""What one person has typed but not decided. It outlasts the page, and no colleague sees it."""

from dataclasses import dataclass
from typing import Generic, TypeVar
from uuid import uuid4

import streamlit as st

from capacity_model.ui.shell.session import services, this_tab
from capacity_model.ui.shell.sign_in import who
from capacity_model.ui.widgets.address import set_cookie

T = TypeVar("T")

_COOKIE = "planner_drafts"


@dataclass(frozen=True)
class Personal(Generic[T]):
    """`usual` stands in until this person has saved their own."""

    name: str
    as_type: type[T]
    usual: T

    def read(self) -> T:
        own = services().store.preference(self._key(), self.as_type)
        return self.usual if own is None else own

    def save(self, value: T) -> None:
        services().store.save_preference(self._key(), value)

    def _key(self) -> str:
        return f"draft {self.name} {who().address or this_tab().browser}"


def recognise_browser() -> None:
    """Without sign-in, a person is a browser. The cookie names its drafts, and grants nothing."""
    if who().address:
        return
    tab, known = this_tab(), st.context.cookies.get(_COOKIE)
    tab.browser = tab.browser or (known if isinstance(known, str) else uuid4().hex)[:32]
    if not known:
        set_cookie(_COOKIE, tab.browser)
