"""`capacity-planner import`."""

import argparse
from contextlib import suppress
from dataclasses import replace
from datetime import date
from math import inf
from pathlib import Path
from typing import Any

from capacity_model.cli.arguments import (
    file_ending_in,
    plant_read,
    read_plant,
    refuse_to_replace,
    writing,
)
from capacity_model.cli.roll import Closing
from capacity_model.cli.terminal import BadInput, aligned, say
from capacity_model.plant import Plant
from capacity_model.tables.cells.words import HOURS_IN, plain, status_of
from capacity_model.tables.faults import WorkbookError
from capacity_model.tables.importing import fields
from capacity_model.tables.importing.export import Export, open_export
from capacity_model.tables.importing.fields import ALL_FIELDS, field_named
from capacity_model.tables.importing.guessing import (
    guess_columns,
    guess_mapping,
    their_words,
    with_new_columns,
)
from capacity_model.tables.importing.mapping import (
    UNUSED,
    ExportMapping,
    from_json,
    further_columns,
    to_json,
    unused_columns,
)
from capacity_model.tables.importing.preview import ROUTING, Preview, preview_import
from capacity_model.tables.names import name_key, suggestion
from capacity_model.tables.writing.write import write_plant
from capacity_model.whole_files import write_whole
from capacity_model.wording import counted, hours, listed

_HOW = (
    'Match a column with --column "OURS=THEIRS", and a work centre, a status or a unit with '
    '--value "THEIRS=OURS". Answer a question with --answer "COLUMN=ANSWER". New work centres, '
    '"dates" and "decimal_mark" go in a --mapping file.'
)


def define(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", type=Path, metavar="PLANT")
    parser.add_argument("export", type=Path, metavar="EXPORT")
    parser.add_argument("--output", type=file_ending_in(".xlsx"), required=True, metavar="NEW.xlsx")
    parser.add_argument(
        "--column",
        type=_pair,
        action="append",
        default=[],
        metavar="OURS=THEIRS",
        help='such as "Deadline=Due on"; "Release=" takes no column. The others are guessed',
    )
    parser.add_argument(
        "--value",
        type=_pair,
        action="append",
        default=[],
        metavar="THEIRS=OURS",
        help='a work centre ("MIG=Welding", "Acme=outside" for a supplier, or "MIG=" to leave '
        'it out), a status ("70=Closed") or the hours in a unit ("days=7.5")',
    )
    parser.add_argument(
        "--answer",
        type=_pair,
        action="append",
        default=[],
        metavar="COLUMN=ANSWER",
        help='to a question about their column, such as "Run Time=per piece" or "Scrap=unused"',
    )
    parser.add_argument(
        "--leave-out-bad-rows",
        action="store_true",
        help="import the rest, though some new rows cannot be used",
    )
    parser.add_argument(
        "--sequence",
        action=argparse.BooleanOptionalAction,
        help="whether an order's steps follow one another, as they do by default",
    )
    parser.add_argument("--mapping", type=Path, metavar="FILE", help="a saved mapping")
    parser.add_argument(
        "--save-mapping", type=Path, metavar="FILE", help="write the mapping as JSON"
    )
    parser.add_argument(
        "--close-missing", action="store_true", help="remove the orders that the export lacks"
    )
    parser.add_argument(
        "--periods",
        type=int,
        metavar="N",
        help="close this many periods that have passed: the export says what was done in them",
    )
    parser.set_defaults(run=_import)


def _pair(text: str) -> tuple[str, str]:
    left, equals, right = text.partition("=")
    if not equals or not left.strip():
        raise argparse.ArgumentTypeError(f"{text!r} needs a name on the left of an =")
    return left.strip(), right.strip()


def _import(arguments: argparse.Namespace) -> int:
    _check_targets(arguments)
    plant, saved = read_plant(arguments.plant), _saved_mapping(arguments.mapping)
    try:
        export = open_export(arguments.export, sheet=saved.sheet if saved else None)
    except WorkbookError as error:
        raise BadInput(
            f"{arguments.export} cannot be read:", *(f"  {f}" for f in error.faults)
        ) from None
    mapping = _with_values(
        _with_columns(saved, export, plant, arguments.column), export, plant, arguments.value
    )
    for theirs, answer in arguments.answer:
        if not (header := export.header_like(theirs)):
            raise BadInput(f'--answer "{theirs}={answer}": the export has no column "{theirs}".')
        mapping = replace(mapping, answers={**mapping.answers, header: answer})
    if arguments.sequence is not None:
        mapping = replace(mapping, sequence=arguments.sequence)
    closing = Closing(arguments, plant, export, mapping)
    preview = preview_import(
        closing.base,
        export,
        mapping,
        "all" if arguments.close_missing else (),
        today=date.today(),
        leave_out=arguments.leave_out_bad_rows,
    )
    matches = [f"{ours}={theirs}" for ours, theirs in mapping.columns.items()]
    matches += [f"also {c.name}={theirs}" for theirs, c in further_columns(export, mapping).items()]
    say(f"Read as {mapping.kind}: {', '.join(matches) or 'no column is matched'}.")
    if unused := unused_columns(export, mapping):
        say(f"Not used: {listed(unused)}.")
    try:
        merged = plant_read(arguments.export, preview.reading)
    except BadInput as error:
        raise BadInput(*error.args, *_ways_on(preview)) from None
    say(*_summary(preview))
    merged = closing.closed(merged, preview)
    if path := arguments.save_mapping:
        with writing(path):
            write_whole(path, to_json(preview.mapping))
    with writing(arguments.output):
        write_plant(arguments.output, merged)
    say(f"Wrote {arguments.output}.")
    return 0


def _ways_on(preview: Preview) -> list[str]:
    ways = [
        " or ".join(f'--answer "{question.header}={choice}"' for choice in question.choices)
        for question in preview.questions
        if question.answer is None
    ]
    ways += ["--leave-out-bad-rows"] * any(line.stops for line in preview.left_out)
    return [*(f"Add {way}." for way in ways), _HOW]


def _check_targets(arguments: argparse.Namespace) -> None:
    refuse_to_replace(arguments.output, *(inputs := (arguments.plant, arguments.export)))
    refuse_to_replace(arguments.save_mapping, *inputs, flag="--save-mapping")
    if arguments.save_mapping and arguments.save_mapping.resolve() == arguments.output.resolve():
        raise BadInput("--save-mapping and --output name the same file. Choose another name.")


def _saved_mapping(path: Path | None) -> ExportMapping | None:
    try:
        return from_json(path.read_bytes()) if path else None
    except OSError as error:
        raise BadInput(f"Cannot read {path}: {error.strerror or error}.") from None
    except WorkbookError as error:
        raise BadInput(f"{path}: {error}") from None


def _with_columns(
    saved: ExportMapping | None, export: Export, plant: Plant, pairs: list[tuple[str, str]]
) -> ExportMapping:
    given: dict[str, str] = {}
    for ours, theirs in pairs:
        if (column := field_named(ours)) is None:
            raise BadInput(
                f'--column "{ours}={theirs}": we have no column "{ours}". '
                f"{suggestion(ours, ALL_FIELDS)}Ours comes first: {listed(ALL_FIELDS)}."
            )
        if given.setdefault(column.name, theirs) != theirs:
            both = f'"{given[column.name]}" and "{theirs}"'
            raise BadInput(f"--column matches {column.name} to both {both}. Keep one.")
    if saved:
        mapping = with_new_columns(export, plant, saved)
    else:
        mapping = guess_mapping(export, plant, given)
    doubts = {} if saved else guess_columns(export, plant, mapping.kind, given).doubts
    if doubts:
        raise BadInput(
            *(
                f"{ours} could be in {' or '.join(map(repr, headers))}. "
                f'Choose with --column "{ours}={headers[0]}", or none with --column "{ours}=".'
                for ours, headers in doubts.items()
            )
        )
    columns = {ours: theirs for ours, theirs in {**mapping.columns, **given}.items() if theirs}
    # A column that the planner has turned down needs no question.
    usual = mapping if saved or not given else guess_mapping(export, plant, kind=mapping.kind)
    refused = {theirs: UNUSED for ours, theirs in usual.columns.items() if ours in given}
    answers = {h: said for h, said in refused.items() if h not in columns.values()}
    return replace(mapping, columns=columns, answers={**mapping.answers, **answers})


def _with_values(
    mapping: ExportMapping, export: Export, plant: Plant, pairs: list[tuple[str, str]]
) -> ExportMapping:
    """Each is a work centre, a status or a unit according to the column that has it."""

    def has(column: Any, word: str) -> bool:
        return name_key(word) in map(name_key, their_words(export, mapping, column))

    centres = {name_key(centre.name) for centre in plant.work_centres}
    for theirs, ours in pairs:
        flag = f'--value "{theirs}={ours}"'
        if has(fields.CENTRE, theirs):
            if name_key(ours) == "outside" and "outside" not in centres:
                mapping = replace(mapping, suppliers=(*mapping.suppliers, theirs))
            else:
                others = tuple(s for s in mapping.suppliers if name_key(s) != name_key(theirs))
                matched = {**mapping.centres, theirs: ours or None}
                mapping = replace(mapping, centres=matched, suppliers=others)
        elif has(fields.STATUS, theirs):
            if not (status := status_of(ours)):
                raise BadInput(f"{flag}: a status is Committed, Proposal or Closed.")
            mapping = replace(mapping, statuses={**mapping.statuses, theirs: status})
        elif (
            has(fields.UNIT, theirs) or has(fields.SETUP_UNIT, theirs) or export.header_like(theirs)
        ):
            figure = HOURS_IN.get(plain(ours)) or 0.0
            with suppress(ValueError):
                figure = float(ours)
            if not 0 < figure < inf:
                raise BadInput(f"{flag}: give the hours in one, such as 7.5, or min.")
            mapping = replace(mapping, units={**mapping.units, theirs: figure})
        else:
            raise BadInput(f'{flag}: the export has no work centre, status or unit "{theirs}".')
    return mapping


def _summary(preview: Preview) -> list[str]:
    changes, closed = preview.changes, set(preview.changes.closed)
    groups = {
        "New": changes.new,
        "Changed": changes.changed,
        "Closed": changes.closed,
        "Missing, and kept": [name for name in changes.missing if name not in closed],
    }
    lines = [preview.headline]
    lines += [f"  {title}: {listed(names, most=20)}" for title, names in groups.items() if names]
    if preview.hours:
        rows = [
            (r.theirs, r.ours or "left out", *map(hours, (r.in_file, r.done, r.left_out, r.taken)))
            for r in preview.hours
        ]
        titles = "Theirs", "Work centre", "In the file", "Done", "Left out", "Taken"
        lines += ["", *aligned([titles, *rows], "<<>>>>")]
    if preview.sums:
        lines += ["", "How the hours were counted:"]
        lines += [f"  {row}: {said}" for row, said in preview.sums]
    if order := preview.example:
        steps = aligned([ROUTING, *preview.routing(order)], "<<<<")
        lines += ["", f"The routing of {order}, as an example:", *steps]
    if preview.left_out:
        lines += ["", "Left out:"]
        for why, own in preview.reasons.items():
            numbers = listed((str(line.row) for line in own), most=3)
            which = f"{counted(len(own), 'row')} ({numbers})" if own[1:] else f"Row {numbers}"
            lines.append(f"  {which}: {why}")
    return lines
