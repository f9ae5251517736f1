"""When two spellings are the same name, and which name a misspelling was meant to be."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date
from difflib import get_close_matches
from functools import lru_cache
from itertools import islice
from typing import Generic, Protocol, TypeVar

from capacity_model.tables.faults import quoted

_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|"  # a terminal's colours
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060"
    "\ud800-\udfff\ufeff\ufffe\uffff]"
)
_UNIT = re.compile(r"\s*(?:[(\[]([^()\[\]]*)[)\]]|(%))[\s*:]*$")
_SPELLINGS = {"center": "centre", "maximum": "max", "minimum": "min", "hrs": "hours"}
_TOTAL = r"(?:grand |sub[ -]?)?totals?|sum"
_ANY_TOTAL = re.compile(
    rf"(?<![^\W_])(?:{_TOTAL}|(?:gesamt|zwischen)?(?:summe|ergebnis)|gesamt|somme|s[ou]ma|totale|"
    r"totaal)(?![^\W_])",
    re.IGNORECASE,
)
_MOST_CANDIDATES = 500  # suggestions are a courtesy, and must not make reading quadratic


def tidy(value: object) -> str:
    """A cell as a name: what a person sees in it, without stray or invisible characters."""
    if type(value) is str and value.isascii() and value.isprintable():  # as most cells are
        return " ".join(value.split())
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, date):
        return value.isoformat()[:10]
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", str(value))).split())


@lru_cache(maxsize=65_536)
def name_key(name: str) -> str:
    """Equal for names that differ only in letter case, spaces, underscores or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("\u0131", "i"))  # Turkish
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def split_unit(header: str) -> tuple[str, str]:
    """ "Salary (EUR)" as "Salary" and "EUR"."""
    match = _UNIT.search(header[:300])
    return (header[: match.start()], match[1] or match[2] or "") if match else (header, "")


@lru_cache(maxsize=4096)
def term_key(term: str) -> str:
    """Equal for spellings of one of the format's own words, plurals and units included."""
    key = re.sub(r"[\W_]", "", name_key(split_unit(term)[0]))
    for variant, usual in _SPELLINGS.items():
        key = key.replace(variant, usual)
    return key.removesuffix("s")


def is_total(label: str) -> bool:
    """Whether it says no more than "Total hours". In English only: a part may be "Gesamt"."""
    pattern = rf"(?:{_TOTAL})(?: hours| h| plant)?:?"
    return re.fullmatch(pattern, name_key(split_unit(label)[0])) is not None


def mentions_total(cell: object) -> bool:
    """Whether it is like "Total for Boiler" or "Summe Kessel"."""
    return isinstance(cell, str) and _ANY_TOTAL.search(cell) is not None


def nearest(name: str, names: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_key = {name_key(known): known for known in islice(names, _MOST_CANDIDATES)}
    close = get_close_matches(name_key(name)[:60], by_key, n=1, cutoff=cutoff)
    return by_key[close[0]] if close else None


def suggestion(name: str, names: Iterable[str]) -> str:
    """The start of a cure: 'Did you mean "Welding"? ', or nothing."""
    meant = nearest(name, names)
    return f"Did you mean {quoted(meant)}? " if meant else ""


class _Term(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def aliases(self) -> tuple[str, ...]: ...
    @property
    def extra(self) -> bool: ...


T = TypeVar("T", bound=_Term)


class Vocabulary(Generic[T]):
    """The sheets, columns or settings that may appear in one place, under all their spellings."""

    def __init__(self, terms: Iterable[T]) -> None:
        self._terms = {
            term_key(spelling): term for term in terms for spelling in (term.name, *term.aliases)
        }

    def find(self, text: str) -> T | None:
        return None if text.startswith("#") else self._terms.get(term_key(text))

    def misspelt(self, text: str, present: Iterable[T]) -> T | None:
        """The missing term that this text looks like, so much that ignoring it is a fault.

        Never an extra one, which most workbooks lack: "Quality" is no misspelt Quantity.
        """
        return self._resembled(text, present, extra=False)

    def hint(self, text: str, present: Iterable[T]) -> str:
        """The cure for an ignored text that looks like an extra term, or nothing."""
        meant = None if self.find(text) else self._resembled(text, present, extra=True)
        return f"If it is {meant.name}, rename it {quoted(meant.name)}." if meant else ""

    def _resembled(self, text: str, present: Iterable[T], *, extra: bool) -> T | None:
        taken = {term.name for term in present}
        missing = {
            key: term
            for key, term in self._terms.items()
            if term.name not in taken and term.extra == extra
        }
        key = term_key(text)[:60]
        for known, term in missing.items():
            if sorted(key) == sorted(known) and len(key) > 3:  # letters swapped
                return term
        if close := get_close_matches(key, missing, n=1, cutoff=0.8):
            return missing[close[0]]
        longer = (term for term in missing.values() if _extends(text, term.name))
        return next(longer, None)


def _extends(text: str, name: str) -> bool:
    """As "Orders 2027" extends "Orders", and "Salary per month" extends "Salary"."""
    rest = name_key(text).removeprefix(name_key(name))
    return (
        rest != name_key(text) and re.match(r"\W*(\d|per |in |/|v\d|new$|[€$£])", rest) is not None
    )
