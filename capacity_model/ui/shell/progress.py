"""A running job on a page: a live line of progress, and Stop."""

from collections.abc import Callable, Iterator
from itertools import count

import streamlit as st

from capacity_model.jobs.runner import Job
from capacity_model.ui.shell.session import may_edit, this_tab
from capacity_model.ui.widgets.text import escape

_POLL_SECONDS = 0.25
_VIEWERS_POLL_SECONDS = 2.0  # there may be many, and none is waiting on a click of their own


def is_shown_running(job: Job | None, describe: Callable[[Job], str], *, key: str) -> bool:
    """Follow it in a box while it runs, and say so if it has failed."""
    if job is not None and not job.finished:
        with st.container(border=True, gap="xsmall", width=560):
            follow_job(job, describe, key=key)
        return True
    if job is not None and job.error is not None:
        st.error(escape(f"Planning failed: {job.error} Your data and plans are safe."))
    return False


def follow_job(job: Job, describe: Callable[[Job], str], *, key: str) -> None:
    """Keep `describe(job)`, which is Markdown, on show under a Stop button.

    The whole page runs again when the job finishes or publishes. Call this before reading
    `job.published`, only for a job that was running, and never from inside a fragment.
    """
    every = _POLL_SECONDS if may_edit() else _VIEWERS_POLL_SECONDS
    st.fragment(_poll, run_every=every)(job, describe, key, len(job.published), count())


def _poll(
    job: Job, describe: Callable[[Job], str], key: str, published: int, polls: Iterator[int]
) -> None:
    # The first call is part of the page's own run: ending that would empty the widgets below.
    if next(polls) and (job.finished or len(job.published) != published):
        this_tab().keep_warnings()
        st.rerun()
    stopping = job.should_stop()
    st.button(
        "Stopping…" if stopping else "Stop",
        key=key,
        icon=":material/stop_circle:",
        on_click=job.stop,
        disabled=stopping or not may_edit(),
        width="stretch",
    )
    st.caption("Queued: every core is busy with another job." if job.queued else describe(job))
