"""Writing a file so that it is whole or untouched, whether the disk fills or the process dies."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

DRAFTS = f"{'[0-9a-f]' * 32}.draft*"


def write_whole(path: str | os.PathLike[str], content: bytes) -> None:
    with replacing(Path(path)) as draft:
        draft.write_bytes(content)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Where to write what takes the place of `path`, if the block ends well."""
    if path.exists() and not path.is_file():  # a pipe or a device holds nothing to lose
        yield path
        return
    target = Path(os.path.realpath(path))  # a link stays a link
    with draft_of(target) as draft:
        draft.touch()
        if target.exists():
            target.open("r+b").close()  # a rename alone would override "read-only"
            with suppress(OSError):  # some shared drives have no permissions to set
                shutil.copymode(target, draft)
        yield draft
        flush(draft)
        draft.replace(target)


@contextmanager
def draft_of(target: Path) -> Iterator[Path]:
    """A name beside `target`, to write under and then rename. What is left of it is removed."""
    draft = target.with_name(f"{uuid4().hex}.draft")
    try:
        yield draft
    finally:
        for path in (draft, draft.with_suffix(".draft-journal")):  # SQLite's, for a database
            with suppress(OSError):
                path.unlink()


def flush(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())
