"""What Windows does differently, played on any system."""

import errno
import io
import sys
from pathlib import Path

import pytest

from capacity_model.cli import main, terminal
from capacity_model.locations import SMALL_PLANT


@pytest.mark.parametrize(
    ("asked", "expected"), [(None, "−5 → Łódź".encode()), ("cp1252", b"-5 -> ?\xf3d?")]
)
def test_redirected_output_loses_no_sign(monkeypatch, asked, expected):
    redirected = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", redirected)
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    if asked:
        monkeypatch.setenv("PYTHONIOENCODING", asked)

    terminal.print_in_unicode()
    print("−5 → Łódź", end="", flush=True)

    assert redirected.buffer.getvalue() == expected


@pytest.mark.parametrize("command", [["solve"], ["sweep"], ["compare", str(SMALL_PLANT)]])
def test_an_output_that_is_open_in_excel_is_found_before_the_solve(
    tmp_path, monkeypatch, capsys, command
):
    (output := tmp_path / "plan.xlsx").write_text("Last month's")
    usual = Path.open

    def held_by_excel(path, mode="r", *more, **options):
        if path == output and mode not in ("r", "rb"):
            raise PermissionError(errno.EACCES, "Permission denied")
        return usual(path, mode, *more, **options)

    monkeypatch.setattr(Path, "open", held_by_excel)
    status = main([*command, str(SMALL_PLANT), "--output", str(output)])

    printed = capsys.readouterr()
    assert (status, printed.out) == (2, "") and "open in Excel" in printed.err
    assert output.read_text() == "Last month's"
