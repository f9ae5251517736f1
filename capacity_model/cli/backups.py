"""`capacity-planner backup` and `restore`: every scenario and plan, in one file."""

import argparse
from pathlib import Path

from capacity_model.cli.terminal import BadInput, say
from capacity_model.store.database.sqlite import StoreError, default_path
from capacity_model.store.restoring import restore
from capacity_model.store.safekeeping import back_up, is_backup
from capacity_model.store.scenarios import Store
from capacity_model.store.serving import has_been_served
from capacity_model.wording import counted


def define_backup(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--force", action="store_true", help="replace FILE even if it is no backup")
    parser.set_defaults(run=_backup)


def define_restore(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "What is replaced is kept as a backup."
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.set_defaults(run=_restore)


def _backup(arguments: argparse.Namespace) -> int:
    store, target = default_path(), arguments.file
    if not store.exists():
        raise BadInput(f"There are no saved scenarios in {store.parent}, so nothing was written.")
    if target.is_dir():
        raise BadInput(f"{target} is a folder. Name a file, such as {target / 'plans.sqlite'}.")
    if target.exists() and target.samefile(store):
        raise BadInput(f"{target} is the store itself. Choose another name.")
    if target.exists() and target.stat().st_size and not arguments.force:
        in_use = target.name == store.name and has_been_served(target.parent)
        if in_use or not is_backup(target):
            what = "another dashboard's store" if in_use else "no backup"
            raise BadInput(f"{target} exists, and is {what}. Choose another name, or add --force.")
    try:
        back_up(store, target)
    except StoreError as error:
        raise BadInput(str(error)) from None
    say(f"Wrote every scenario and plan to {target}.")
    return 0


def _restore(arguments: argparse.Namespace) -> int:
    try:
        kept = restore(arguments.file, default_path())
        scenarios = counted(len(Store().names()), "scenario")
    except StoreError as error:
        raise BadInput(str(error)) from None
    say(f"Restored {scenarios} into {default_path()}.")
    if kept:
        say(f"What was there before is kept in {kept}.")
    return 0
