"""Other systems' words for a status, for yes and no, for units of time and for overdue work."""

import re
from functools import lru_cache
from typing import Literal

from capacity_model.tables.names import tidy, unaccented

ExportedStatus = Literal["Committed", "Proposal", "Closed"]


def phrases(text: str) -> list[str]:
    return [plain(phrase) for phrase in text.split(",")]


def plain(value: object) -> str:
    """Without case, accents and punctuation."""
    return _plain(tidy(value)[:200])


@lru_cache(maxsize=4096)
def _plain(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|%", unaccented(text)))


_STATUSES: dict[ExportedStatus, str] = {
    "Committed": "committed, firm, confirmed, won, open, released, rel, active, started, wip, "
    "in progress, in process, in production, not started, ready, scheduled, approved, accepted, "
    "work in progress, to do, partially confirmed, crtd, pcnf, "
    "ordered, booked, firm planned, offen, freigegeben, frei, in Arbeit, bestätigt, ouvert, "
    "ouverte, en cours, lancé, confirmé, aberto, aberta, em aberto, em andamento, em produção, "
    "liberado, liberada, confirmado, abierto, abierta, en curso, en proceso, aperto, in corso, "
    "confermato, vrijgegeven",
    "Proposal": "proposal, proposed, quote, quoted, quotation, bid, tender, offer, estimate, "
    "enquiry, inquiry, forecast, opportunity, Angebot, Anfrage, devis, offre, proposta, "
    "orçamento, cotação, oferta, presupuesto, cotización, offerta, preventivo, offerte",
    "Closed": "closed, cancelled, canceled, complete, completed, finished, done, shipped, "
    "cnf, dlfl, cancel, "
    "delivered, invoiced, lost, rejected, void, deleted, teco, clsd, abgeschlossen, erledigt, "
    "fertig, geschlossen, storniert, geliefert, clôturé, fermé, terminé, soldé, annulé, livré, "
    "fechado, fechada, encerrado, encerrada, concluído, concluída, cancelado, cancelada, "
    "entregue, faturado, cerrado, cerrada, terminado, anulado, entregado, chiuso, completato, "
    "annullato, evaso, gesloten, gereed, geannuleerd",
}
_STATUS_OF = {word: status for status, words in _STATUSES.items() for word in phrases(words)}
_SAP_STATUSES = ("dlfl", "clsd", "teco", "cnf", "pcnf", "rel", "crtd")  # the latest first
_FLAGS = {
    **dict.fromkeys(phrases("yes, y, true, t, 1, x, ja, j, wahr, oui, vrai, si, sim"), True),
    **dict.fromkeys(phrases("no, n, false, f, 0, nein, nee, falsch, non, faux, não"), False),
}
_UNITS = {
    1.0: "h, hr, hrs, hour, hours, man hours, mh, hh, Std, Stunde, Stunden, heure, heures, hora, "
    "horas, ora, ore, uur, uren",
    1 / 60: "min, mins, minute, minutes, Minuten, minuto, minutos, minuti",
    1 / 3600: "s, sec, secs, second, seconds, Sek, Sekunden, secondes, seg, segundos, secondi",
    None: "d, day, days, man days, shift, shifts, wk, week, weeks, month, months, Tag, Tage, "
    "Schicht, Schichten, Wochen, jour, jours, dia, dias, turno, turnos, giorno, giorni, dagen",
}
# The hours in each. None: a time, but only the plant knows how many hours it has.
HOURS_IN = {word: hours for hours, words in _UNITS.items() for word in phrases(words)}
UNIT_HEADERS = phrases(
    "unit, units, time unit, unit of measure, uom, Einheit, Zeiteinheit, unité, unidade, unidad, "
    "unità, eenheid"
)
LINE_HEADERS = phrases(
    "line, line no, line number, line item, order line, pos, position, Auftragsposition, ligne, "
    "linha, línea, posición, riga, regel"
)
_PAST_DUE = phrases(
    "past due, pastdue, overdue, past, late, backlog, arrears, earlier, before, prior, Rückstand, "
    "überfällig, retard, en retard, atraso, em atraso, atrasado, vencido, arretrato, scaduto, "
    "achterstand"
)


def status_of(value: object) -> ExportedStatus | None:
    return _STATUS_OF.get(status_word(value))


def status_word(value: object) -> str:
    """SAP lists every status that a step has had, as in "REL PRT CNF"."""
    codes = plain(value).split()
    listed = all(len(code) <= 4 for code in codes) and tidy(value).isupper()
    return next((code for code in _SAP_STATUSES if listed and code in codes), plain(value))


def yes_or_no(value: object) -> bool | None:
    """None if it says neither."""
    text = tidy(value)
    return True if text in ("✓", "✔") else _FLAGS.get(unaccented(text))


def is_past_due(value: object) -> bool:
    return isinstance(value, str) and plain(value) in _PAST_DUE
