"""An export's work centres, statuses and units in our words, and those that nobody has matched."""

from collections.abc import Mapping
from typing import TypeVar

from capacity_model.importing.guessing import unit_in
from capacity_model.importing.mapping import ExportMapping
from capacity_model.plant import Plant
from capacity_model.wording import listed
from capacity_model.workbook.cells.words import HOURS_IN, ExportedStatus, plain, status_of
from capacity_model.workbook.faults import Findings, quoted
from capacity_model.workbook.names import name_key, suggestion

T = TypeVar("T")
_MOST_NAMED = 20


class Words:
    """Notes each word that it is asked for, under the spelling that came first."""

    def __init__(self, mapping: ExportMapping, plant: Plant) -> None:
        self.mapping = mapping
        self.centres: dict[str, str | None] = {}
        self.statuses: dict[str, ExportedStatus | None] = {}  # None: not matched
        self.units: dict[str, float | None] = {}
        self.unmatched: dict[str, None] = {}  # work centres
        self.unsettled: set[str] = set()  # the mapping's fields that an ambiguous cell needs
        self._ours = {name_key(centre.name): centre.name for centre in plant.work_centres}
        self._addable = {name_key(name): name for name in mapping.new_centres}
        self._centres = _by_key(mapping.centres)
        self._statuses, self._units = _by_key(mapping.statuses), _by_key(mapping.units)
        self._spellings: dict[tuple[str, str], str] = {}

    def centre(self, theirs: str, *, needed: bool = True) -> str | None:
        """None if it is left out. One that is not matched stands for itself."""
        theirs = self._first_spelling("centre", theirs)
        name = self._centres.get(name_key(theirs), theirs)
        known = name and (self._ours.get(name_key(name)) or self._addable.get(name_key(name)))
        if name and not known and needed and self.mapping.kind != "work centres":
            self.unmatched[theirs] = None
        if known or needed or not name:
            self.centres[theirs] = known or name or None
        return known or name or None

    def status(self, word: str) -> ExportedStatus | None:
        word = self._first_spelling("status", word)
        if word not in self.statuses:
            self.statuses[word] = self._statuses.get(name_key(word)) or status_of(word)
        return self.statuses[word]

    def unit(self, word: str | None, header: str, *, needed: bool = True) -> float:
        """The hours in one, by the row's own unit or else by its column's header."""
        name = self._first_spelling("unit", word or header)
        if name in self.units:
            return self.units[name] or 0.0
        hours = self._units.get(name_key(name)) or (
            HOURS_IN.get(plain(word)) if word else unit_in(header)
        )
        if hours or needed:
            self.units[name] = hours
        return hours or 0.0

    def report(self, findings: Findings) -> None:
        columns = self.mapping.columns
        for theirs in list(self.unmatched)[:_MOST_NAMED]:
            name = self.centres[theirs] or theirs
            findings.fault(
                "",
                "",
                f"The column {quoted(columns['Work centre'])} has {quoted(theirs)}, but the plant "
                f"has no work centre {quoted(name)}.",
                f"{suggestion(name, self._ours.values())}"
                "Merge it into one of ours, add it, or leave it out.",
            )
        if (more := len(self.unmatched) - _MOST_NAMED) > 0:
            problem = f"{more:,} more names in {quoted(columns['Work centre'])} are not known."
            findings.fault("", "", problem, "See that this column holds the work centres.")
        if unknown := [quoted(word) for word, status in self.statuses.items() if not status]:
            problem = f"The column {quoted(columns['Status'])} has {listed(unknown, _MOST_NAMED)}."
            findings.fault("", "", problem, "Match each to Committed, Proposal or Closed.")
        if unknown := [quoted(word) for word, hours in self.units.items() if not hours]:
            where = f" in the column {quoted(columns['Unit'])}" if "Unit" in columns else ""
            problem = f"The unit of {listed(unknown, _MOST_NAMED)}{where} is not hours or minutes."
            findings.fault("", "", problem, "Say how many hours one of them is.")

    def _first_spelling(self, topic: str, word: str) -> str:
        return self._spellings.setdefault((topic, name_key(word)), word)


def _by_key(matches: Mapping[str, T]) -> dict[str, T]:
    return {name_key(word): ours for word, ours in matches.items()}
