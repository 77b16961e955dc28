"""The unit of time that a header states."""

import re
import unicodedata

from hrclass.data.timebase import DAY_S

UNITS_S = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60, "h": 3600, "excel": DAY_S}
Unit = str | float  # a key of UNITS_S, or the seconds that one count stands for
_SPELLINGS: dict[Unit, str] = {
    "s": "s|se[ck]s?|seconds?|sekunden",
    "ms": "ms|msecs?|millis|milli ?sec(ond)?s?",
    "us": "[u\u03bc]s|[u\u03bc]secs?|micros|micro ?sec(ond)?s?",
    "ns": "ns|nsecs?|nanos|nano ?sec(ond)?s?",
    "min": "mins?|minute[sn]?",
    "h": "h|hrs?|hours?",
    DAY_S: "d|days?",
}
UNIT_WORDS = "|".join(_SPELLINGS.values())
_COUNT = r"[1-9]\d*"
# Such as ms, 10 ms, 1/10 s and s/256.
_QUANTITY = re.compile(
    rf"(?<![^\W_])((?P<times>0[.,]\d*[1-9]|{_COUNT})(/(?P<part>{_COUNT}))? ?)?"
    rf"(?P<unit>{UNIT_WORDS})( ?/ ?(?P<per>{_COUNT}))?$"
)
_NO_UNIT = re.compile(
    r"\b(since|from|after)\b.*|(utc|gmt) ?[-+]\d+|[ymdh]{2}[ymdhs]{2,}|\biso ?(8601)?|"
    r"\b(in|utc|gmt|local|unix|posix|epoch|time|timestamp|elapsed|relative|excel)\b|^\W+$"
)
_COUNTED = re.compile(r"\b(ticks?|samples|frames?|counts?|cycles|epochs?|[cd]s)$")


def time_unit(name: str) -> Unit | None:
    """The unit that a header such as Time (ms), elapsed_min or time [s/256] states."""
    remarks, rest = _parts(name)
    found = next(filter(None, map(_QUANTITY.search, [*remarks, rest])), None)
    # A unit such as 1e-2 s or 2^-8 s must not be read as plain seconds.
    if found is None or (remarks and re.search(r"\d", found.string[: found.start()])):
        return None
    unit = next(key for key, words in _SPELLINGS.items() if re.fullmatch(words, found["unit"]))
    scale = float((found["times"] or "1").replace(",", "."))
    scale /= int(found["part"] or 1) * int(found["per"] or 1)
    return unit if scale == 1 else scale * unit_s(unit)


def unknown_unit(name: str) -> str | None:
    """The unit that a header gives, if it is not one that `time_unit` understands."""
    if time_unit(name):
        return None
    remarks, rest = _parts(name)
    counted = _COUNTED.search(rest)
    return remarks[0] if remarks else counted[0] if counted else None


def unit_s(unit: Unit) -> float:
    """The length of a unit in seconds."""
    return UNITS_S[unit] if isinstance(unit, str) else unit


def _parts(name: str) -> tuple[list[str], str]:
    """Split a header into the texts in brackets, which may be units, and the rest."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{2})|_", " ", name[:200])
    text = unicodedata.normalize("NFKC", spaced).casefold()
    if re.search(r"[hm]:[ms]", text):  # hh:mm:ss.ms is a format, not a unit
        return [], ""
    brackets = r"[(\[](.*?)[)\]]"
    remarks = [_NO_UNIT.sub("", own).strip(" ,") for own in re.findall(brackets, text)]
    rest = re.sub(r"\b(since|from)\b.+", "", re.sub(brackets, " ", text)).strip(" .")
    return [own for own in remarks if own and ":" not in own], rest
