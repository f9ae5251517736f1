"""What differs between two plants, with a lever that changes many cells named once."""

from capacity_model.plant import Plant, edits
from capacity_model.reports.results.differences import Difference, differences


def changes_listed(before: Plant, after: Plant) -> list[str]:
    levers, cells = levers_and_cells(before, after)
    return [*levers, *map(str, cells)]


def levers_and_cells(before: Plant, after: Plant) -> tuple[list[str], list[Difference]]:
    """The levers that were moved, and the differences that they do not account for."""
    levers, moved = [], before
    if (buys := bool(edits.buyable_parts(after))) != bool(edits.buyable_parts(before)):
        levers.append(f"Subcontracting {'on' if buys else 'off'}")
        moved = edits.with_subcontracting(moved, buys, after)
    if (overtime := edits.has_overtime(after)) != edits.has_overtime(before):
        levers.append(f"Overtime {'on' if overtime else 'off'}")
        moved = edits.with_overtime(moved, overtime, after)
    if (share := edits.steady_share(after)) is not None and share != edits.steady_share(before):
        levers.append(f"Steady work at {share * 100:.10g}%")
        moved = edits.with_steady_share(moved, share)
    left = {(each.subject, each.field) for each in differences(moved, after)}
    return levers, [
        cell for cell in differences(before, after) if (cell.subject, cell.field) in left
    ]
