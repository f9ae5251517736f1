"""A table sends an edit after a pause, so a quick click on Apply would overtake it."""

import streamlit as st

# Cells are edited in #portal. A click that follows closely is held back, and then made again.
_SCRIPT = """<script>if (!window.holdsClicks) {
  window.holdsClicks = true;
  const PAUSE = 400;
  let edited = -PAUSE;
  const note = () => {
    if (document.querySelector("#portal :is(input, textarea)")) edited = performance.now();
  };
  addEventListener("keydown", note, true);
  addEventListener("pointerdown", note, true);
  addEventListener("click", (event) => {
    const target = event.target.closest("button, a");
    if (!target || target.closest("#portal") || !event.isTrusted) return;
    if (performance.now() - edited > PAUSE) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    setTimeout(() => target.click(), PAUSE);
  }, true);
}</script>"""


def let_edits_go_first() -> None:
    with st.sidebar.container(key="address_clicks"):  # hidden, like the address's scripts
        st.html(_SCRIPT, unsafe_allow_javascript=True)
