"""Who is at this tab, and what somebody sees who is not let in."""

import os
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from capacity_model.store.access.people import (
    NOBODY,
    OWNER,
    Person,
    SignIn,
    SignInError,
    served_sign_in,
)
from capacity_model.store.serving import URL, is_loopback
from capacity_model.ui.widgets.address import come_back_after_sign_in, return_from_sign_in
from capacity_model.ui.widgets.text import escape

_NO_MENU = '<style>[data-testid="stSidebar"] { display: none; }</style>'
# A tab that nobody touches would go on showing the plans after its sign-in has ended.
_LEAVE_WHEN_ENDED = """<script>{
  const look = () => fetch("auth/status", {cache: "no-store"})
    .then(answer => answer.status === 403 && location.reload(), () => {});
  window.signInWatch ??= setInterval(look, 60000);
  window.onfocus = document.onvisibilitychange = look;
}</script>"""


def in_a_tab() -> bool:
    """False in a background job, which acts for the server."""
    return get_script_run_ctx(suppress_warning=True) is not None


def who() -> Person:
    if not in_a_tab():
        return OWNER
    try:
        sign_in = _sign_in()
    except SignInError:
        return NOBODY
    return OWNER if sign_in is None else sign_in.person(_claims())


def require_sign_in() -> None:
    """End the page here, unless this is an editor or a viewer."""
    if (person := who()).role != "stranger":
        return
    st.html(_NO_MENU)
    st.title("ETO Capacity Planner", anchor=False)
    try:
        _sign_in()
    except SignInError as error:
        st.error(escape(error))
        st.stop()
    if person.address:
        why = (
            "which is not on the list of editors and viewers. Ask the administrator to add you, "
            "or use another account."
            if person.vouched_for
            else "but the provider does not vouch for that address. Use your work account, not a "
            "personal or a guest one. If this is your work account, tell the administrator."
        )
        st.warning(f"You are signed in as {escape(person.address)}, {why}")
        st.button("Sign out", on_click=st.logout)
    else:
        ended = "Your sign-in has ended. " if _claims().get("is_logged_in") else ""
        st.markdown(f"{ended}Sign in with your work account to see the plans.")
        st.button("Sign in", type="primary", on_click=st.login)
        come_back_after_sign_in()
    st.stop()


def show_account() -> None:
    if address := (person := who()).address:
        with st.sidebar.container(gap="xsmall"):
            st.caption(f"{escape(address)} · {'editor' if person.may_edit else 'view only'}")
            st.button("Sign out", type="tertiary", icon=":material/logout:", on_click=st.logout)
            st.html(_LEAVE_WHEN_ENDED, unsafe_allow_javascript=True)
        return_from_sign_in()


def _sign_in() -> SignIn | None:
    address = st.get_option("server.address")
    if address and not is_loopback(address) and URL not in os.environ:  # so there is no gate
        raise SignInError(
            "Other computers can reach this server, and nothing checks who they are. Stop it, and "
            f"start it with: capacity-planner app --address {address}"
        )
    return served_sign_in()


def _claims() -> dict[str, Any]:
    return st.user.to_dict()
