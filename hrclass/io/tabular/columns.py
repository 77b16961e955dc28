"""Finds the likely role of each column from the words in a table's header."""

import re
import unicodedata
from collections.abc import Mapping
from pathlib import PurePath

from hrclass.core.errors import InputError
from hrclass.core.text import format_names
from hrclass.io.datetimes.units import UNIT_WORDS
from hrclass.io.tabular.dialect import is_unit
from hrclass.io.tabular.raw_table import RawTable

_ID = "( ?(id|no|nr|num|number|code|name))?"
_WHEN = "( ?(time|date ?time|timestamp))?( utc| local)?"
_DAY = " ?date( utc| local)?"
_START, _END = "(start|begin|onset|from)", "(end|stop|finish|offset|to|until)"
_PERSON = "(subject|subj|sub|participant|person|patient|user|athlete|volunteer|proband)"
_VAGUE = ("id|pid|sid|uid", "name")
_MEAN, _EXTREME = "(avg|average|mean|median)", "(max|maximum|min|minimum|resting|lowest|highest)"
RATE = (
    "(hr|h ?rate|heart ?rates?|bpm|pulse( ?rate)?|beats ?per ?minute|puls|herzfrequenz|"
    "frequence cardiaque|frecuencia cardiaca|frequen[zc]i?a cardiaca|hartslag|pouls|pulso)"
)
# Words that mark a column as related to heart rate without being it.
_OTHER = (
    "(variability|hrv|zones?|confidence|quality|status|accuracy|sd|std|source|time|timestamp|"
    "reserve|wave|ox|pressure|interval|unit|percent|pct|target|threshold|notifications?|"
    "breathing|breaths?|respiration|respiratory|resp|cadence)"
)
_ABOUT = "(quality|confidence|status|accuracy|count|number|flag|error|sd|std|mean|avg)"
# Times of a record's handling, and not of its measurement.
_CLERICAL = re.compile(
    r"\b(receiv|creat|updat|modif|sync|upload|insert|ingest|import|export|process|server|arriv|"
    r"store|saved|sent|end|stop|until)"
)
# Where words part in a header such as timestampGMT, after a database has lost its capitals.
_GLUED = re.compile(
    r"(?<=time)(?=(gmt|utc|local|received)\b)|(?<=stamp)(?=(gmt|utc|local)\b)|"
    r"\B(?=in(ms|seconds)\b)|(?<=in|rr)(?=(ms|seconds)\b)"
)
_NO_OTHER = rf"(?!.*\b({_OTHER}|{_EXTREME})\b)"
_PER_MINUTE = r"(beats?|1|counts?)?[ _]?(/|per)[ _]?min\b|\bmin\W{1,3}1"
# For each role, patterns from the most to the least specific.
_PATTERNS = {
    "subject": (
        "subject",
        f"{_PERSON}{_ID}|sujet|sujeto|participante|teilnehmer",
        f"(.* )?{_PERSON}( full| unique| study)? (id|identifier|uuid|code)",
        *_VAGUE,
    ),
    "recording": ("recording", f"(recording|session){_ID}", f"(trial|visit|round){_ID}"),
    "time": (
        "((phone|local|utc|gmt|unix|iso) )?(time ?stamps?|date ?(and )?time)"
        "( (utc|gmt|local|iso))?",
        "time|zeit|uhrzeit|zeitstempel|temps|heure|tiempo|hora|tempo|ora|tijd",
        "t|ts|(elapsed|relative|unix|epoch|local|utc|clock|sample) ?time|elapsed|epoch|unix|"
        "time ?(elapsed|utc|local|of day|offset)|sec|secs|seconds?|ms|millis|milliseconds|minutes?",
        f"start{_WHEN}|.* (time ?stamp|start time)|(value|data|event|measurement) time",
        f"start{_DAY}",
    ),
    "time word": (".*(time|stamp|epoch|elapsed|clock|date|zeit|hora|local|utc|gmt).*|t .*|ts",),
    "any": (".*",),
    "zone": (
        "(?!end )(.* )?(time ?zone|tz|(time ?zone|tz|zone|utc|gmt|time|local) ?offset)( name| id)?|"
        "offset (from |to )?(utc|gmt)|zeitzone|fuseau( horaire)?|zona horaria|tijdzone",
        "offset",
    ),
    "date": ("date|datum|fecha", f"{_START}{_DAY}"),
    # All usual names rank equally, so that two such columns are an error and not a guess.
    "bpm": (
        rf"{_NO_OTHER}(?!.*\b{_MEAN}\b)(.* )?{RATE}( .*)?",
        f"hf|fc|heart|{_MEAN} {RATE}( bpm)?|{RATE} {_MEAN}( bpm)?",
        rf"{_NO_OTHER}(.* )?{RATE}( .*)?",
    ),
    "summary": (rf"(?!.*\b{_OTHER}\b)(?=.*\b{_EXTREME}\b)(.* )?{RATE}( .*)?",),
    "lap": ("(.* )?(laps?|splits?)( .*)?",),
    "length": ("(.* )?(duration|laps?|splits?|(moving|total|cumulative) time)( .*)?",),
    "rr": (
        "(r ?r|rri|ibi|bbi|nn|nni|pp|ppi|inter ?beat|beat to beat)( ?intervall?s?)?",
        rf"intervals?|(?!.*\b{_ABOUT}\b)(.* )?((r ?r|nn|beat) intervall?s?|rri|ibi|bbi)( .*)?",
    ),
    "value": (
        "value",
        "(.* )?(values?|val|qty|amount|reading|result|(mess)?wert|valeur|valore?|waarde)",
        "value ?(num|numeric|quantity|as number)",
    ),
    "type": (
        "(.* )?(type|typ|tipo|kind|metric|variable|parameter|measure|measurement|signal|vital)"
        "( name| code)?|key|sensor|channel",
    ),
    "activity": (
        "activity",
        "(activity|class)( ?(label|name|type|class))?|labels?|activities|"
        "aktivitat|activite|actividad",
        "(activity|class|label) ?(id|code)|task|condition|stage|phase|state|annotation|sport|"
        "trial type",
    ),
    "start": (f"{_START}{_WHEN}|(time|t) ?start", "time|time ?stamp", f"{_START}{_DAY}"),
    "end": (f"{_END}{_WHEN}|(time|t) ?(end|stop)", f"{_END}{_DAY}"),
    "end_date": (f"{_END}{_DAY}",),
    "duration": ("duration|length",),
}
_TIMES = ("time", "start", "end", "duration", "rr", "zone")


def given_columns(raw: RawTable, chosen: Mapping[str, object], key: str) -> dict[str, int]:
    """The position of each column that the setting `key` names. `chosen` is its value."""
    return {
        role: _position(raw, name, f"{key}.{role}")
        for role, name in chosen.items()
        if name is not None and str(name).lower() != "false"
    }


def find_columns(raw: RawTable, chosen: Mapping[str, object], key: str) -> dict[str, int]:
    """As `given_columns`, with the other roles found from the header alone."""
    found = given_columns(raw, chosen, key)
    for role in (role for role, name in chosen.items() if name is None):
        candidates = [at for at in matching(raw.header, role) if at not in found.values()]
        if len(candidates) > 1:
            raise ambiguous(raw, role, candidates, key)
        if candidates:
            found[role] = candidates[0]
    return found


def ambiguous(raw: RawTable, role: str, candidates: list[int], key: str) -> InputError:
    """The error for several columns that suit one role."""
    names = " and ".join(f"{raw.header[at]!r} (column {at + 1})" for at in candidates[:6])
    return InputError(
        f"{raw.place}: {names} could each be the {role} column. "
        f"Choose one with {key}.{role}, by its name or its number."
    )


def matching(header: tuple[str, ...], role: str) -> list[int]:
    """The columns whose names suit a role best."""
    return next(iter(ranked(header, role)), [])


def ranked(header: tuple[str, ...], role: str, place: str = "") -> list[list[int]]:
    """Group the columns whose names suit a role, from the most to the least likely."""
    names = [_without_unit(name, role) for name in header]
    tiers = [
        [at for at, name in enumerate(names) if re.fullmatch(pattern, name)]
        for pattern in _PATTERNS[role]
    ]
    if role == "bpm":
        tiers += _rates_by_context(header, names, place)
    seen: set[int] = set()
    for tier in tiers:
        tier[:] = [at for at in tier if at not in seen]
        seen.update(tier)
    return [tier for tier in tiers if tier]


def _rates_by_context(header: tuple[str, ...], names: list[str], place: str) -> list[list[int]]:
    """Columns with the unit bpm, and columns such as Value in a file named for heart rate."""
    in_bpm = [
        at
        for at, name in enumerate(names)
        if re.search(r"[(\[]bpm[)\]]", header[at], re.IGNORECASE)
        and re.match(rf"{_NO_OTHER}(?!(rr|br|tempo)\b)", name)
    ]
    file_says = re.match(rf"{_NO_OTHER}.*\b{RATE}\b", words_of(PurePath(place).name))
    bare = [at for at, name in enumerate(names) if re.fullmatch(f"values?|qty|{_MEAN}", name)]
    return [in_bpm, bare if file_says else []]


def is_vague(name: str) -> bool:
    """Whether a header such as ID could name a subject or something else."""
    return bool(re.fullmatch("|".join(_VAGUE), _without_unit(name, "subject")))


def says_movement(name: str) -> bool:
    """Whether a header such as activity [g] names measured movement, and not a label."""
    units = map(is_unit, re.findall(r"[(\[](.+?)[)\]]", name))
    return words_of(name).startswith(("activ", "aktiv")) and any(units)


def says_mean(name: str) -> bool:
    """Whether a header such as Avg HR says that its values are averages."""
    return bool(re.search(rf"\b{_MEAN}\b", words_of(name)))


def named(header: tuple[str, ...], name: str) -> int | None:
    """The one column of this name, allowing for case, punctuation and a unit."""
    for same in (str, words_of, lambda name: _without_unit(name, "")):
        found = [at for at, own in enumerate(header) if same(own) == same(name) != ""]
        if len(found) == 1:
            return found[0]
    return None


def says_utc(name: str) -> bool:
    """Whether a header such as Time (UTC) states that zone. UTC+2 does not."""
    return bool({"utc", "gmt"} & set(words_of(name).split())) and not re.search(r"\d", name)


def says_local(name: str) -> bool:
    """Whether a header such as timestampLocal says that its times are the wearer's wall clock."""
    return bool(re.search(r"\b(lo[ck]al|ortszeit)", words_of(name)))


def is_clerical(name: str) -> bool:
    """Whether a header such as timeReceived or endDate names another time than the sample's."""
    return bool(_CLERICAL.search(words_of(name)))


def says_elapsed(name: str) -> bool:
    """Whether a header says that its times count from a start."""
    return bool({"elapsed", "relative"} & set(words_of(name).split()))


def listed(raw: RawTable) -> str:
    """A sentence for messages that lists the table's columns."""
    if not any(raw.header):
        return f"It has {len(raw.header)} unnamed column(s)"
    return f"Its columns are {format_names([repr(name[:40]) for name in raw.header if name], 15)}"


def _position(raw: RawTable, name: object, key: str) -> int:
    text = str(name).strip()
    if (found := named(raw.header, text)) is not None:
        return found
    if re.fullmatch("[0-9]{1,4}", text) and 1 <= int(text) <= len(raw.header):
        return int(text) - 1
    raise InputError(
        f"{raw.place} has no single column {text!r}, which {key} names. {listed(raw)}. Give one "
        "of these names, or a column's number."
    )


def words_of(name: str) -> str:
    """A name as lower-case words without accents, split at punctuation, capitals and digits."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{2})|(?<=[A-Za-z])(?=\d)", " ", name[:200])
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced)).casefold()
    return _GLUED.sub(" ", " ".join(re.findall(r"[^\W_]+", plain)))


def _without_unit(name: str, role: str) -> str:
    def inside(bracket: re.Match[str]) -> str:
        # Heart Rate [Max] is another quantity, where Heart Rate [bpm] is the same.
        qualifies = re.search(rf"\b({_MEAN}|{_EXTREME}|percent)\b", words_of(bracket[0]))
        return f" {bracket[0]} " if qualifies and role in ("bpm", "summary") else " "

    text = re.sub(_PER_MINUTE, " ", name[:200].replace("%", " percent "), flags=re.IGNORECASE)
    words = words_of(re.sub(r"[(\[].*?[)\]]", inside, text)) or words_of(name)
    return re.sub(f"( in)? ({UNIT_WORDS})$", "", words) if role in _TIMES else words
