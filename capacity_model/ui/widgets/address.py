"""Keeps a choice in the browser's address, so that a refresh or a bookmark opens the same thing."""

from collections.abc import Iterable

import streamlit as st

# Writing to `st.query_params` adds a step to the browser's history, which traps the Back button.
_SCRIPT = """<script data-page="{page}">{{
  const address = new URL(location);
  address.searchParams.set("{name}", "{value}");
  history.replaceState(history.state, "", address);
}}</script>"""


def put_in_address(page: str, name: str, numbers: Iterable[int]) -> None:
    """Shows as `?name=1-2-3`. `page` makes the script new, and so run again, on each page."""
    script = _SCRIPT.format(page=page, name=name, value="-".join(f"{n:d}" for n in numbers))
    with st.sidebar.container(key=f"address_{name}"):
        st.html(script, unsafe_allow_javascript=True)


def come_back_after_sign_in() -> None:
    """Signing in leads to the first page, so the browser notes the link that was followed."""
    _run('sessionStorage.setItem("link", location.pathname + location.search);')


def return_from_sign_in() -> None:
    _run("""const link = sessionStorage.getItem("link");
      sessionStorage.removeItem("link");
      if (link && link !== "/") location.replace(location.origin + link);""")


def set_cookie(name: str, word: str) -> None:
    """For a year. Both are our own letters and digits."""
    _run(f'document.cookie = "{name}={word}; path=/; max-age=31536000; samesite=lax";', name)


def _run(script: str, name: str = "sign_in") -> None:
    with st.sidebar.container(key=f"address_{name}"):
        st.html(f"<script>{{ {script} }}</script>", unsafe_allow_javascript=True)
