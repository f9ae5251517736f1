"""Numbers typed as text, in the ways that different countries write them."""

import re
import unicodedata
from functools import lru_cache

_CODES = (
    "AED|ARS|AUD|BRL|CAD|CHF|CLP|CNY|COP|CZK|DKK|EUR|GBP|HUF|IDR|INR|JPY|KRW|MXN|NOK|NZD|PLN|RON"
    "|SAR|SEK|SGD|TRY|USD|ZAR"
)
_CURRENCY = re.compile(rf"(?:R|US|A|C|NZ)?\$|[€£¥₹₩₺₽]|{_CODES}|kr\.?|zł|Kč", re.IGNORECASE)
_HOURS = re.compile(r"(?<=[\d ])(?:h|hrs?|hours?|std\.?)$", re.IGNORECASE)
_MINUTES = re.compile(r"(?<=[\d ])(?:mins?\.?|minutes?)$", re.IGNORECASE)
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    # Groups of three, or India's 12,34,567.
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    whole = rf"(?:{grouped}|\d+)"
    return re.compile(rf"[-+]?(?:{whole}(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][-+]?\d{{1,3}})?")


_PATTERNS = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}


@lru_cache(maxsize=4096)
def number_readings(text: str, kind: str) -> dict[str, float]:
    """What the text means under each decimal mark that it fits; empty if it is no number.

    A percent sign divides by 100. Money may carry a currency, and hours an "h".
    """
    if len(text) > 60 or re.search("[²³¹⁰-⁹]", text):
        return {}
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'").lstrip("'")
    if kind == "money":
        if re.fullmatch(r"[$£] ?[1-9]\d{0,2},\d{3}", text):  # these signs go with a decimal point
            text += ".0"
        text = re.sub(r"[.,]-$", "", _CURRENCY.sub("", text, count=1).strip())
    elif kind == "hours":
        if _MINUTES.search(text):
            minutes = number_readings(_MINUTES.sub("", text).strip(), "whole")
            return {mark: number / 60 for mark, number in minutes.items()}
        text = _HOURS.sub("", text).strip()
        if clock := _CLOCK.fullmatch(text):
            hours = int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
            return dict.fromkeys(_PATTERNS, hours)
    percent = text.endswith("%") and kind in ("share", "number")
    text = text[:-1].strip() if percent else text
    text = re.sub(r"^\((.*)\)$|^(.*\d)-$|^- +(.*)", r"-\1\2\3", text)  # accountants' negatives
    readings = {}
    for mark, pattern in _PATTERNS.items():
        if pattern.fullmatch(text):
            plain = re.sub(rf"[^\d{mark}eE+-]", "", text).replace(",", ".")
            readings[mark] = from_percent(float(plain)) if percent else float(plain)
    return readings


def from_percent(number: float) -> float:
    """Rounded, so that 1.1% is the same number as 0.011."""
    return float(f"{number / 100:.15g}")
