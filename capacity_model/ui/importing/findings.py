"""A file's faults, warnings and notices."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from capacity_model.tables.faults import Finding
from capacity_model.ui.widgets.text import bullets
from capacity_model.wording import counted

LINES_SHOWN = 12


def show_findings(findings: Sequence[Finding]) -> None:
    st.markdown(bullets([str(finding) for finding in findings], most=LINES_SHOWN))
    if len(findings) > LINES_SHOWN:
        rows = [(f.sheet, f.cell, f"{f.problem} {f.alike}".strip(), f.cure) for f in findings]
        table = pd.DataFrame(rows, columns=["Sheet", "Cell", "What is wrong", "What to do"])
        st.expander(f"All {len(findings):,}").dataframe(table, hide_index=True)


def show_notices(notices: Sequence[Finding]) -> None:
    for word, warning in (("warning", True), ("notice", False)):
        if group := [notice for notice in notices if notice.warning == warning]:
            st.markdown(f"**{counted(len(group), word)}**")
            show_findings(group)
