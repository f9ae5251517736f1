"""What a header's words say: whose time it is, in which unit, and whether it can matter."""

import re
from dataclasses import dataclass
from functools import lru_cache

from capacity_model.tables.cells.words import HOURS_IN, phrases, plain
from capacity_model.tables.importing import fields
from capacity_model.tables.names import split_unit
from capacity_model.tables.schema import Column

NAMED, KNOWN, MENTIONED = 100, 70, 40  # how sure a match is
# A database may run these together in one case, as in ESTPRODHOURS.
_SHORT = re.compile(
    "actual|act|assembly|batch|center|centre|closed|completed|complete|crew|date|done|due|dtl|est|"
    "fixed|grp|hours|hrs|id|job|number|num|no|oper|opr|op|order|prod|qty|remaining|rem|req|"
    "resource|run|seq|setup|set|size|start|status|time|total|work"
)


@lru_cache(maxsize=4096)
def words_of(header: str) -> str:
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", header)  # as in DueDate
    words = plain(spaced.replace("/", " per ")).split()
    return " ".join(" ".join(_SHORT.findall(w)) if not _SHORT.sub("", w) else w for w in words)


class Topic:
    """Words, as patterns between commas. `header in topic` if it has one of them."""

    def __init__(self, words: str) -> None:
        self._pattern = re.compile(rf"(?<!\w)(?:{'|'.join(words.split(', '))})(?!\w)")

    def __contains__(self, header: str) -> bool:
        return self._pattern.search(words_of(header)) is not None


TIME = Topic(
    r"hours?, hrs?, h, time, mins?, minutes, secs?, seconds, duration, capacity need, \w*zeit, "
    r"\w*stunden, minuten, \w*dauer, heures, temps, duree, horas, tempo, tiempo, minutos, ore, uren"
)
SETUP = Topic(r"set ?up, set, rust\w*, reglage, prepara\w+, changeover, make ?ready, teardown")
WORKED = Topic(
    "act, actuals?, real, booked, worked, spent, logged, posted, confirmed, reported, charged, "
    r"clocked, consumed, used, to date, done, completed?, ist\w*, reali[sz]\w+, reales, apontad\w+"
)
LEFT = Topic(
    r"rem, remain\w*, left, open, outstanding, balance, to go, to complete, rest\w*, offene?, "
    "pendientes?, saldo, residue"
)
TOTAL = Topic(r"tot, total\w*, sum, gesamt\w*, summe, capacity need")
ESTIMATE = Topic(r"est, estimated?, planned, plan, expected, budget\w*, soll\w*, plan\w+, prev\w+")
# Times that some systems give for one piece, and others for all of them.
RUN = Topic(r"run, runtime, std, standard, time, mins?, minutes, \w*zeit, temps, tempo, tiempo")
LABOUR = Topic(r"labou?r, man, manhours, person, mh, effort, work, mann\w*, personen\w*")
PIECES = Topic(
    r"qty, quantity, pieces?, pcs?, parts, units, count, yield, \w*menge, stuck, stuckzahl, stk, "
    "anzahl, quantite, qte, quantidade, qtde?, cantidad, quantita, aantal, antal"
)
MADE = Topic(
    r"completed?, compl?, done, finished, good, made, produced, confirmed, yield, reported, act, "
    r"actual, output, gut\w*, ist\w*, fertig\w*, \w*gemeldete?, produ\w+da, realis\w+, conclu\w+"
)
SCRAP = Topic(r"scrap\w*, reject\w*, rework, rwk, ausschuss\w*, rebut, refugo, loss, deferred")
SHARE = Topic(r"%, percent\w*, pct, progress\w*, \w*grad, fortschritt, avan\w+")
NOT_WORK = Topic(
    "cost, price, rate, value, amount, amt, burden, order, lead, queue, wait, move, lag, transit, "
    "slack, overlap, start, starting, end, ending, finish, date, stamp, crew, var, variance, "
    r"deviation, efficiency, %, pct, liefer\w*, liege\w*, warte\w*, delivery, unit of meas\w*"
)
CREW = Topic(r"crew\w*, men, manning, operators, workers, people, persons, headcount, personen")
BATCH = Topic(r"batch\w*, lot, lots, load, base, los\w*, basis\w*, lote, cavities")
# As a cell: what a time is for.
FIXED = Topic(r"fix\w*, flat, lump, per (job|order|op|operation)")
VARIABLE = Topic(r"variable, each, per (pc|piece|part|unit)")
DELIVERY = Topic(
    r"shipment, delivery (no|line), (order )?rel(ease)? (no|num), call off, einteilung"
)
ENDED = Topic("actual, act, completed, finished, closed")
OFTEN_MINUTES = Topic(r"duration, operation time, capacity need")
OF_THE_ORDER = Topic(r"job, order, wo, mo, header, auftrag\w*")
MONEY = Topic(
    r"costs?, price, value, amount, amt, margin, burden, revenue, currency, \w*kosten, \w*preis, "
    r"\w*wert, prix, cout, custo, preco, valor, eur, usd, gbp, (hourly|hour|labou?r|machine) rate"
)
# Figures that name, sort or describe a row.
BESIDE_THE_POINT = Topic(
    r"ids?, no, nr, num, number, code, key, ref\w*, po, rev, revision, version, seq, sequence, "
    r"index, row, wbs, level, type, class, group, category, priorit\w+, prio, rank, rush, urgent, "
    "hot, critical, late, plant, site, company, warehouse, location, bin, zip, phone, drawing, "
    "dwg, serial, item, part, material, customer, planner, buyer, year, weight, kg, lbs?, mass, "
    r"gewicht, length, width, height, thickness, diameter, mm, notes?, comments?, remarks?, \d+, "
    r"[a-z]+\d+, printed, var, variance, inside, so, order, job, op, operation, column [a-z]{1,3}"
)
_A_PIECE = r"(?:pcs?|pieces?|parts?|units?|ea|each|items?|st|stk|stuck|cycle|batch|lot|load)\b"
_OF_A_NAME = set(
    phrases("no, nr, n, num, number, numero, id, name, code, ref, de, do, da, is, flag")
)
_PER_PERIOD = re.compile(r"(?: per| a)? (?:day|week|wk|month)$|^(?:daily|weekly|monthly) ")
_DAYS_IN = {
    r"\b(working|work|business) ?days?\b|arbeitstag": 7 / 5,
    r"\b(weeks?|weekly|wks?|wochen?|semaines?|semanas?)\b": 7.0,
    r"\b(months?|monthly|monate?|mois|mes|meses)\b": 365.25 / 12,
    r"\b(days?|daily|tage?|jours?|dias?)\b": 1.0,
    r"\b(h|hrs|hours)\b": 1 / 24,
}


@dataclass(frozen=True)
class Rate:
    """A time for so many pieces or, as a speed, pieces in a unit of time."""

    pieces: int = 1
    speed: bool = False


@lru_cache(maxsize=4096)
def rate_in(text: str) -> Rate | None:
    """Of a header or a unit such as "min/pc", "Hrs per 100" or "Parts/Hr"."""
    left, per, right = f" {words_of(text)}".partition(" per ")
    if per and left in PIECES and right.split()[0] in HOURS_IN:
        return Rate(speed=True)
    if match := re.match(rf"([1-9]\d{{0,5}})\b|{_A_PIECE}", right):
        return Rate(int(match[1] or 1))
    return None


@lru_cache(maxsize=4096)
def units_in(header: str) -> tuple[float | None, ...]:
    """The hours in one of each unit that it names, the surest first. None is a day or a shift."""
    name, unit = (words_of(text).split() for text in split_unit(header))
    name = [word for word in name[:-1] if word != "std"] + name[-1:]  # there, it is "standard"
    named = [HOURS_IN[word] for word in name if word in HOURS_IN and (word[1:] or word == "h")]
    named += [1.0] * any(word.endswith("stunden") for word in name)
    named += [1 / 60] * (unit == ["mm", "ss"])
    named.sort(key=lambda hours: hours != 1)  # as in "Hours this week"
    return (*(HOURS_IN[word] for word in unit if word in HOURS_IN), *named)


def days_in(header: str) -> float | None:
    """The calendar days in the unit of time that a header names."""
    return next(
        (days for unit, days in _DAYS_IN.items() if re.search(unit, words_of(header))), None
    )


def is_only_a_stage(header: str) -> bool:
    """As "Est Setup" and "Total", which leave out that they are times."""
    topics = (SETUP, WORKED, TOTAL, ESTIMATE, RUN)
    return all(any(word in topic for topic in topics) for word in words_of(header).split())


def may_be_per_piece(header: str) -> bool:
    settled = header in TOTAL or (header in ESTIMATE and "run time" not in words_of(header))
    return header in RUN and not settled and header not in SETUP


@lru_cache(maxsize=16_384)
def header_score(column: Column, header: str) -> float:
    name = words_of(split_unit(header)[0]) or words_of(header)
    name = re.sub(r"\bhrs\b", "hours", name)
    if column is fields.LATE_COST:
        name = "" if "%" in header else _PER_PERIOD.sub("", name)
    bare = " ".join(word for word in name.split() if word not in _OF_A_NAME)
    best, called = 0.0, fields.CALLED[column.name]
    for rank, phrase in enumerate(called):
        if phrase in (name, name.removesuffix("s")):
            return NAMED - rank / 100
        if phrase == bare and column.kind == "name":
            best = max(best, KNOWN - rank / 100)
        elif len(phrase) > 2 and f" {phrase} " in f" {name} ":
            best = max(best, MENTIONED + len(phrase.split()))
    if column.kind == "hours" and (header in NOT_WORK or header in PIECES):
        return 0
    # "Order date" and "Job description" mention the order, but do not name it.
    rest = set(name.split()) - {word for phrase in called for word in phrase.split()}
    return 0 if column.kind == "name" and rest - _OF_A_NAME else best
