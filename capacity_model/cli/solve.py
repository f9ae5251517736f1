"""`capacity-planner solve`: plan one workbook. What needs pandas is imported only if asked for."""

import argparse
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from capacity_model.cli.arguments import (
    add_report_option,
    add_solve_options,
    file_ending_in,
    gamma,
    read_download,
    read_plant,
    refuse_to_replace,
    solve_options,
    write_output,
    write_report,
    writing,
)
from capacity_model.cli.terminal import (
    BadInput,
    aligned,
    exit_status,
    progress_bar,
    say,
    say_json,
    stop_on_interrupt,
    warn,
)
from capacity_model.plan import Plan, Result
from capacity_model.plan.in_force import ALLOWANCE, AnotherPlantError, lined_up, periods_between
from capacity_model.plan.unavoidable import unavoidable_cost
from capacity_model.plant import Plant
from capacity_model.plant.periods import periods_in_words
from capacity_model.reports.results.actions import actions
from capacity_model.reports.results.causes import late_causes
from capacity_model.reports.results.lateness import has_late_costs, late_headline
from capacity_model.reports.results.proof import gap_in_words
from capacity_model.tables.cells.values import ValueReader
from capacity_model.tables.faults import Refusal, unheard
from capacity_model.tables.schema import SETTING_ROWS
from capacity_model.wording import counted, money

_MOST_ACTIONS = 25


def define(parser: argparse.ArgumentParser) -> None:
    parser.description = "Plan a workbook. Ctrl+C stops early, with the best plan so far."
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--gamma", type=gamma, metavar="G", help="instead of the workbook's Gamma")
    parser.add_argument(
        "--usual-load",
        type=_usual_load,
        metavar="SHARE",
        help="instead of the workbook's Usual load; 0.9 is 90%%",
    )
    add_solve_options(parser)
    parser.add_argument(
        "--output", type=file_ending_in(".xlsx"), metavar="PLAN.xlsx", help="write the plan"
    )
    parser.add_argument(
        "--export",
        type=file_ending_in(".mps", ".lp"),
        metavar="MODEL.mps",
        help="also write the exact MILP, as .mps or .lp, for another solver",
    )
    parser.add_argument(
        "--keep", type=Path, metavar="PLAN.xlsx", help="change this plan as little as possible"
    )
    parser.add_argument(
        "--allowance",
        type=_share,
        metavar="SHARE",
        help=f"what --keep may cost over the cheapest plan found (default: {ALLOWANCE})",
    )
    add_report_option(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    options, plant = solve_options(arguments), read_plant(arguments.file)
    refuse_to_replace(arguments.output, arguments.file, arguments.keep)
    earlier = _plan_to_keep(arguments, plant)
    if arguments.gamma is not None:
        plant = plant.with_settings(gamma=arguments.gamma)
        if arguments.gamma and not plant.settings.fixed_capacity_periods:
            warn("Notice: Gamma does nothing, because there are no fixed capacity periods.")
    if arguments.usual_load is not None:
        plant = plant.with_settings(usual_load=arguments.usual_load)
    if earlier is None and any(order.locked for order in plant.orders):
        warn("Notice: Locked does nothing, because there is no plan to keep. Add --keep PLAN.xlsx.")
    if arguments.export:
        from capacity_model.optimise.export import export_model

        with writing(arguments.export):
            export_model(plant, arguments.export)

    with stop_on_interrupt() as should_stop, progress_bar(options.seconds) as on_progress:
        from capacity_model.optimise.solve import solve

        hooks: dict[str, Any] = {"on_progress": on_progress, "should_stop": should_stop}
        if earlier is None:
            result = solve(plant, options, **hooks)
        else:
            from capacity_model.studies.keep_plan.locks import keep_locks

            allowance = ALLOWANCE if arguments.allowance is None else arguments.allowance
            kept = keep_locks(plant, lined_up(*earlier, plant), allowance, options, **hooks)
            result = kept.result

    more, news, sections = {}, [], []
    if earlier and result.plan:
        from capacity_model.studies.keep_plan import findings, report, words

        changes = findings.changes_since(*earlier, plant, result.plan)
        more = {"kept": report.as_json(changes, kept)}
        heading = f"What changed since {arguments.keep.name}"
        lines = [*words.changes_in_words(changes), words.price_in_words(plant, kept)]
        news = ["", f"{heading}:", *(f"  {line}" for line in lines)]
        sections = [report.changes_section(heading, plant, changes, kept)]
    if arguments.json:
        say_json(as_json(plant, result) | more)
    elif result.plan:
        say(*_plan_lines(plant, result, result.plan), *news)
    else:
        say(*why_not(plant, result))
    if not result.plan:  # an older file of that name must not pass for this plan
        for path in filter(None, (arguments.output, arguments.report)):
            warn(f"There is no plan, so {path} was not written.")
    elif arguments.output or arguments.report:
        from capacity_model.reports.documents.meeting import plan_report
        from capacity_model.reports.documents.plan_workbook import write_workbook

        name = arguments.file.stem
        write_output(arguments.output, "plan", lambda path: write_workbook(path, plant, result))
        write_report(arguments.report, lambda: plan_report(plant, result, name, sections))
    return exit_status([result.status])


def _usual_load(text: str) -> float:
    column = next(row for row in SETTING_ROWS if row.field == "usual_load")
    try:
        return float(ValueReader().read(text, column, unheard) or 0)
    except Refusal as refusal:
        raise argparse.ArgumentTypeError(f"{refusal.problem} {refusal.cure}") from None


def _share(text: str) -> float:
    with suppress(ValueError):
        if 0 <= float(text) < 1:
            return float(text)
    raise argparse.ArgumentTypeError("it is a share from 0 to below 1: write 0.003 for 0.3%")


def _plan_to_keep(arguments: argparse.Namespace, plant: Plant) -> tuple[Plant, Plan] | None:
    if arguments.keep is None:
        if arguments.allowance is not None:
            raise BadInput("--allowance needs a plan to keep. Add --keep PLAN.xlsx.")
        return None
    earlier, plan = read_download(arguments.keep)
    try:
        periods_between(earlier, plant)
    except AnotherPlantError as error:
        raise BadInput(
            f"{arguments.keep} is not an earlier plan of the plant in {arguments.file}. {error}",
            "Give a plan of this plant, or leave out --keep.",
        ) from None
    return earlier, plan


def as_json(plant: Plant, result: Result) -> dict[str, Any]:
    plan = result.plan
    lists = ("workforce", "schedule", "subcontracted", "declined", "lent")
    return {
        "status": result.status,
        **_figures(result),
        "unavoidable_cost": unavoidable_cost(plant),
        "draft": result.draft,
        "seconds": result.seconds,
        "costs": asdict(plan.costs) if plan else None,
        **{name: [vars(row) for row in getattr(plan, name, ())] for name in lists},
        "late": _late_json(plant, plan) if plan else [],
        "reasons": [asdict(reason) for reason in result.reasons],
        "repairs": [
            {
                "message": repair.message,
                "lever": repair.lever,
                "rough": repair.rough,
                **_figures(repair.result),
            }
            for repair in result.repairs
        ],
    }


def why_not(plant: Plant, result: Result) -> list[str]:
    if result.status == "no_plan":
        return [reason.message for reason in result.reasons] or [
            f"No plan was found in {result.seconds:.1f} s. One may still exist: "
            "allow more time with --time-limit."
        ]
    lines = ["No plan keeps every rule.", *(f"  {reason.message}" for reason in result.reasons)]
    if result.repairs:
        from capacity_model.reports.results.headlines import repair_price

        lines += ["", "Each of these changes has been planned, and works:"]
        lines += [f"  {repair.message} {repair_price(repair)}." for repair in result.repairs]
    return lines


def _late_lines(plant: Plant, plan: Plan) -> list[str]:
    settings, causes = plant.settings, late_causes(plant, plan)
    rows = [("Order", "Due", "Finish", "Late by", "Cost" if plan.costs.lateness else "")]
    rows += [
        (
            cause.late.order + (f" for {cause.customer}" if cause.customer else ""),
            cause.due,
            cause.ends,
            counted(cause.late.periods_late, settings.period_length),
            money(cause.late.cost, settings.currency) if cause.late.cost else "",
        )
        for cause in causes
    ]
    whys = [f"  {cause.late.order}: {cause.why}" for cause in causes]
    return [*aligned(rows, "<<<<>"), "", "Why:", *whys]


def _late_json(plant: Plant, plan: Plan) -> list[dict[str, Any]]:
    causes = {cause.late.order: cause for cause in late_causes(plant, plan)}
    return [
        vars(row) | {"alone_finish": cause.alone_finish, "work_centre": cause.work_centre}
        for row in plan.late
        for cause in [causes[row.order]]
    ]


def _figures(result: Result) -> dict[str, float | None]:
    return {
        name: getattr(result, name) for name in ("total_cost", "objective", "lower_bound", "gap")
    }


def _plan_lines(plant: Plant, result: Result, plan: Plan) -> list[str]:
    currency = plant.settings.currency
    amounts = {name.capitalize(): cost for name, cost in asdict(plan.costs).items()}
    if not has_late_costs(plant):
        del amounts["Lateness"]
    if not plan.costs.agency:
        del amounts["Agency"]
    amounts["Total cost"] = plan.total_cost
    if plan.declined:
        amounts["With the prices of declined orders"] = plan.objective
    verdict = "Planned" if result.status == "solved" else "Stopped with a valid plan"
    todo = [
        (
            periods_in_words(plant.settings, action.periods),
            action.kind,
            action.subject,
            action.detail,
        )
        for action in actions(plant, plan)
    ]
    lines = [f"{verdict} in {result.seconds:.1f} s. {gap_in_words(plant, result)}", ""]
    if late := late_headline(plant, plan):
        lines.insert(0, late)
    lines += aligned([(name, money(cost, currency)) for name, cost in amounts.items()], "<>")
    if plan.late:
        lines += ["", "What is late:", *_late_lines(plant, plan)]
    if todo:
        lines += ["", "What to do:", *aligned(todo[:_MOST_ACTIONS], "<<<<")]
    if len(todo) > _MOST_ACTIONS:
        lines.append(f"  and {len(todo) - _MOST_ACTIONS:,} more; --output writes them all.")
    return lines
