"""An export's work centres, statuses and units in our words, and those that nobody has matched."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

from capacity_model.plant import Plant
from capacity_model.tables.cells.words import (
    HOURS_IN,
    ExportedStatus,
    phrases,
    plain,
    status_of,
    status_word,
    yes_or_no,
)
from capacity_model.tables.faults import Findings, quoted
from capacity_model.tables.importing.headers import TIME, rate_in, units_in
from capacity_model.tables.importing.mapping import ExportMapping
from capacity_model.tables.names import name_key, suggestion
from capacity_model.wording import listed

T = TypeVar("T")
_MOST_NAMED = 20
_LETTERS: dict[str, ExportedStatus] = {"o": "Committed", "s": "Committed", "c": "Closed"}
_CANCELLED = phrases(
    "cancelled, canceled, lost, rejected, void, deleted, storniert, annulé, cancelado, cancelada, "
    "anulado, annullato, geannuleerd, cancel, dlfl"
)
_STARTED = phrases(
    "s, started, wip, in progress, in process, in Arbeit, en cours, em andamento, en curso, "
    "en proceso, in corso, work in progress, partially confirmed, pcnf"
)
_AWAY = (
    "vendor|supplier|outside|outsourced?|sub ?con(tract(ed|ing|or)?)?|osp?|extern(al|o|e)?|"
    "fremd(fertigung)?|sous traitance"
)
_A_SUPPLIER = re.compile(rf"(?:{_AWAY})(?![a-z])")
_OUT = re.compile(rf"s|o|out|{_AWAY}")
_IN = re.compile(r"i|in|inside|in ?house|intern(al|o|e)?|none|n a|")


def is_cancelled(status: str) -> bool:
    return status_word(status) in _CANCELLED


def is_started(status: str) -> bool:
    return status_word(status) in _STARTED


@lru_cache(maxsize=4096)
def says_outside(flag: str) -> bool | None:
    """None if it says neither."""
    if (said := yes_or_no(flag)) is not None:
        return said
    return True if _OUT.fullmatch(plain(flag)) else False if _IN.fullmatch(plain(flag)) else None


class Words:
    """Notes each word that it is asked for, under the spelling that came first."""

    def __init__(self, mapping: ExportMapping, plant: Plant) -> None:
        self.mapping = mapping
        self.centres: dict[str, str | None] = {}
        self.statuses: dict[str, ExportedStatus | None] = {}  # None: not matched
        self.units: dict[str, float | None] = {}
        self.unmatched: dict[str, None] = {}  # work centres
        self.suppliers: dict[str, None] = {}  # "work centres" that alone mark a step as outside
        self.unsettled: set[str] = set()  # the mapping's fields that an ambiguous cell needs
        self._ours = {name_key(centre.name): centre.name for centre in plant.work_centres}
        self._addable = {name_key(name): name for name in mapping.new_centres}
        self._centres = _by_key(mapping.centres)
        self._statuses, self._units = _by_key(mapping.statuses), _by_key(mapping.units)
        self._suppliers = set(map(name_key, mapping.suppliers))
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

    def is_ours(self, theirs: str) -> bool:
        name = self._centres.get(name_key(theirs), theirs)
        return bool(name) and name_key(name or "") in self._ours

    def is_a_supplier(self, theirs: str, *, has_hours: bool) -> bool:
        """If the planner says so, or by a name such as "Vendor 3" that nobody has matched."""
        key = name_key(theirs)
        if key in self._suppliers:
            return True
        if key in self._centres or key in self._ours or has_hours:
            return False
        return bool(_A_SUPPLIER.match(plain(theirs)))

    def note_supplier(self, theirs: str) -> None:
        self.suppliers[self._first_spelling("centre", theirs)] = None

    def learn_letters(self, statuses: Iterable[str]) -> bool:
        """Beside O for open, S is started, and C is complete and not committed."""
        keys = set(map(name_key, statuses)) - {"null", "-"}
        if "o" not in keys or not keys <= _LETTERS.keys() or keys <= self._statuses.keys():
            return False
        self._statuses = _LETTERS | self._statuses
        said = {
            k.upper(): v for k, v in _LETTERS.items() if k not in _by_key(self.mapping.statuses)
        }
        self.mapping = replace(self.mapping, statuses={**said, **self.mapping.statuses})
        return True

    def status(self, word: str) -> ExportedStatus | None:
        word = self._first_spelling("status", word)
        if word not in self.statuses:
            self.statuses[word] = self._statuses.get(name_key(word)) or status_of(word)
        return self.statuses[word]

    def unit(self, word: str | None, header: str, *, needed: bool, doubt: bool = False) -> float:
        """The hours in one, by the row's own unit or else by its column's header.

        A header that names none is in hours, unless that is in `doubt`.
        """
        name = self._first_spelling("unit", word or header)
        if name in self.units:
            return self.units[name] or 0.0
        hours = HOURS_IN.get(plain(word)) if word else None if doubt else 1.0
        if (not word or rate_in(word) or word in TIME) and units_in(name):
            hours = units_in(name)[0]
        hours = self._units.get(name_key(name)) or hours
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
                "Merge it into one of ours, add it, say that it is a supplier, or leave it out.",
            )
        if (more := len(self.unmatched) - _MOST_NAMED) > 0:
            problem = f"{more:,} more names in {quoted(columns['Work centre'])} are not known."
            findings.fault("", "", problem, "See that this column holds the work centres.")
        if unknown := [quoted(word) for word, status in self.statuses.items() if not status]:
            status = quoted(columns.get("Status", "Status"))
            problem = f"The column {status} has {listed(unknown, _MOST_NAMED)}."
            findings.fault("", "", problem, "Match each to Committed, Proposal or Closed.")
        if unknown := [quoted(word) for word, hours in self.units.items() if not hours]:
            problem = f"The unit of {listed(unknown, _MOST_NAMED)} is not known."
            cure = "Say whether it is hours or minutes, or else how many hours one is."
            findings.fault("", "", problem, cure)

    def _first_spelling(self, topic: str, word: str) -> str:
        return self._spellings.setdefault((topic, name_key(word)), word)


def _by_key(matches: Mapping[str, T]) -> dict[str, T]:
    return {name_key(word): ours for word, ours in matches.items()}
