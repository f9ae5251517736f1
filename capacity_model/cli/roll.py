"""Closing periods: `roll` as the plan expected, and `import --periods` by an export.

What needs pandas is imported where it is used, to spare a plain `import` the wait.
"""

import argparse
from datetime import date
from pathlib import Path

from capacity_model.cli.arguments import (
    file_ending_in,
    plant_read,
    read_download,
    refuse_to_replace,
    write_output,
)
from capacity_model.cli.terminal import PLANNED, BadInput, say, warn
from capacity_model.plan.best_result import unproven
from capacity_model.plant import Plant
from capacity_model.reports.documents.plan_reading import UnreadablePlanError, read_plan
from capacity_model.studies.roll_forward.exported import Update
from capacity_model.studies.roll_forward.findings import periods_passed, rolled_forward
from capacity_model.studies.roll_forward.words import changes_in_words
from capacity_model.tables.importing.export import Export
from capacity_model.tables.importing.mapping import ExportMapping
from capacity_model.tables.importing.preview import Preview
from capacity_model.tables.plant_sheets import validated
from capacity_model.wording import counted


def define(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Take a plan as followed for some periods, and write the plant as it then "
        "stands. Correct it to what happened, and plan it with `solve --keep PLAN.xlsx`. "
        "If an export says what happened, use `import --periods N` instead."
    )
    parser.add_argument("file", type=Path, metavar="PLAN.xlsx")
    parser.add_argument(
        "--periods", type=int, default=1, metavar="N", help="that have passed (default: 1)"
    )
    parser.add_argument(
        "--output", type=file_ending_in(".xlsx"), required=True, metavar="NEXT.xlsx"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from capacity_model.reports.documents.plan_workbook import write_workbook

    plant, plan = read_download(arguments.file)
    refuse_to_replace(arguments.output, arguments.file)
    _check_periods(arguments.periods, plant)
    rolled = rolled_forward(plant, plan, arguments.periods)
    new = plant_read(arguments.output, validated(rolled.plant))
    rest = unproven(rolled.plan)
    write_output(arguments.output, "plant", lambda path: write_workbook(path, new, rest))
    say(*changes_in_words(plant, rolled, arguments.periods))
    if rest is None:
        say("The rest of the plan no longer keeps every rule, so the file holds no plan.")
    return PLANNED


class Closing:
    """Around an import into `base`. Without --periods, it changes nothing."""

    def __init__(
        self,
        arguments: argparse.Namespace,
        plant: Plant,
        export: Export,
        mapping: ExportMapping,
    ) -> None:
        self.base, self._plant, self._arguments = plant, plant, arguments
        if arguments.periods is None:
            if plant.orders and (passed := periods_passed(plant.settings, date.today())):
                span = counted(passed, plant.settings.period_length)
                warn(f"Add --periods {passed} to close the {span} gone by with this export.")
            return
        _check_periods(arguments.periods, plant)
        try:
            self._plan = read_plan(arguments.plant, plant)
        except UnreadablePlanError as error:
            self._plan = None
            warn(f"The plan in {arguments.plant} was left out. {error}")
        self._update = Update(plant, self._plan, arguments.periods, export, mapping)
        self.base = self._update.base()

    def closed(self, imported: Plant, preview: Preview) -> Plant:
        """Also says what happened."""
        if (periods := self._arguments.periods) is None:
            return imported
        rolled = self._update.closed(preview)
        plant = plant_read(self._arguments.output, validated(rolled.plant))
        say("", *changes_in_words(self._plant, rolled, periods))
        if self._plan:
            from capacity_model.studies.roll_forward import tables

            against = tables.plan_against_actual(self._plant, self._plan, periods, rolled)
            say(tables.actuals_headline(*against, rolled))
        return plant


def _check_periods(periods: int, plant: Plant) -> None:
    if periods not in plant.periods:
        raise BadInput(f"--periods is from 1 to {plant.settings.periods}, the plan's length.")
