"""Every file that is written is whole or untouched."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from capacity_model import write_workbook
from capacity_model.cli import main
from tests.store.damage import PLANT, RESULT

resource = pytest.importorskip("resource")

EARLIER = b"Last month's"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # or Python's own cache is cut short
    write_workbook("plant.xlsx", PLANT, RESULT)


@contextmanager
def full_disk():
    """The system itself refuses any byte of a file after its hundredth."""
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


@pytest.mark.parametrize(
    "command",
    [
        "solve plant.xlsx --output out.xlsx",
        "solve plant.xlsx --report out.html",
        "solve plant.xlsx --export out.mps",
        "solve plant.xlsx --export out.lp",
        "sample --force out.xlsx",
        "template --force out.xlsx",
    ],
)
@pytest.mark.slow
def test_a_full_disk_leaves_the_earlier_file(command, capsys):
    (target := Path(command.split()[-1])).write_bytes(EARLIER)

    with full_disk():
        status = main(command.split())

    assert target.read_bytes() == EARLIER and set(Path().iterdir()) == {Path("plant.xlsx"), target}
    assert status == 2 and "Make room" in capsys.readouterr().err
    assert main(command.split()) == 0 and target.stat().st_size > 100


@pytest.mark.slow
def test_a_kill_in_the_middle_of_writing_leaves_the_earlier_file():
    (target := Path("out.xlsx")).write_bytes(EARLIER)
    program = """
import resource, signal
from capacity_model import read_workbook, write_workbook
plant = read_workbook("plant.xlsx")
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
write_workbook("out.xlsx", plant)
"""
    path = {"PYTHONPATH": str(Path(__file__).parents[2])}
    ended = subprocess.run([sys.executable, "-B", "-c", program], env=os.environ | path)

    assert (ended.returncode, target.read_bytes()) == (-signal.SIGXFSZ, EARLIER)


def test_a_replaced_file_keeps_its_permissions_and_its_links():
    (private := Path("private.xlsx")).touch(0o600)
    (link := Path("link.xlsx")).symlink_to(private)

    write_workbook(link, PLANT)

    assert link.is_symlink() and private.read_bytes().startswith(b"PK")
    assert private.stat().st_mode & 0o777 == 0o600
