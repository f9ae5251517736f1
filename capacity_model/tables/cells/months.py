"""The names of months in the main European languages, as the Unicode CLDR has them."""

import re
from collections import defaultdict
from functools import cache

from capacity_model.tables.names import unaccented

# Spelt out, because the calendar module's names follow the machine's locale.
ENGLISH = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
# Not Croatian, whose "listopad" is October where Polish and Czech mean November.
_LANGUAGES = "de de_AT fr es pt it nl ca sv da nb fi pl cs sk hu ro el tr ru uk"
_SHORTEST = 3


def month_number(word: str) -> int:
    """Of a name or of its start. Raises ValueError unless that is exactly one month."""
    word = unaccented(word)
    found = {n for n, name in enumerate(ENGLISH, 1) if name.startswith(word)}
    if len(word) < _SHORTEST:
        raise ValueError(word)
    (number,) = found or _other_names().get(word, set())
    return number


@cache
def _other_names() -> dict[str, set[int]]:
    from babel.dates import get_month_names  # only for a file that is not in English

    whole, shortened = defaultdict(set), defaultdict(set)
    for language in _LANGUAGES.split():
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in get_month_names(width, context, language).items():
                    word = re.split(r"[\s’]", unaccented(name).rstrip("."))[-1]
                    whole[word].add(number)
                    # Windows writes März as Mrz, and a keyboard without umlauts as Maerz.
                    german = re.sub("[aeiou]", "", word), name.casefold().replace("ä", "ae")
                    starts = [word[:end] for end in range(_SHORTEST, len(word))]
                    for short in (*starts, *(german if "ä" in name else ())):
                        shortened[short].add(number)
    return {**shortened, **whole}
