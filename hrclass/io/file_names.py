"""What the name of a file or folder says: a signal, a date, a session or a person."""

import re
from pathlib import PurePath

from hrclass.io.tabular.columns import RATE, matching, words_of

_BEATS = "r ?r|rri|ibi|bbi|nn|ppi|intervals?|beats?|tachogram"
_OTHER_SIGNALS = (
    r"s[pa] ?o 2|oxygen|oxi\w*|saturation|sauerstoff\w*|temp|temperatur\w*|resp|respirat\w*|"
    r"breath\w*|atem\w*|cadence|steps?|schritte|calories|energy|speed|power|altitude|distance|"
    r"weight|gluco\w*|pressure|systolic|diastolic|bp|eda|gsr|acc|accel\w*|gyro\w*|ventilation|"
    r"volume|battery|quality|confidence|hrv|variability|rmssd|sdnn"
)
# Words with which exports describe a file's content. None of them names a person.
_CONTENT = (
    rf"{RATE}|{_BEATS}|{_OTHER_SIGNALS}|sleep|schlaf|sommeil|sueno|activity|stress|workouts?|"
    "auto|manual|daily|intraday|continuous|minutes?|seconds?|raw|data|samples|series|metrics|log|"
    "export|device|watch|strap|garmin|connect|fitbit|polar|oura|zepp|whoop|suunto"
)
_DATE = re.compile(
    r"(?<!\d)((19|20)\d\d([-_. ]?)(0[1-9]|1[0-2])\3[0-3]\d|\d\d([-_.])\d\d\5(19|20)\d\d)(?!\d)"
)
_EXPORT_TIME = r"\b1\d{12}\b"  # in Unix milliseconds
_DATE_AND_TIME = re.compile(rf"{_DATE.pattern}([-_ T]\d\d([-_.:]?\d\d){{1,2}})?")
_SESSION = (
    r"\b((day|night|week|visit|session|ses|part|tag|jour|dia) \d+|pre|post|baseline|follow ?up)\b"
)
_PERSON = re.compile(r"\b(p|pp|sub|subj|subject|participant|patient|person|user|proband) \d+\b")


def says_heart_rate(path: str | PurePath) -> bool:
    """Whether the name of a file, or else of its folder, says that it holds heart rate or beats."""
    own, folder = PurePath(path).name, PurePath(path).parent.name
    return _says_heart_rate(own) or (_says_heart_rate(folder) and not says_other_signal(own))


def says_other_signal(path: str | PurePath) -> bool:
    """Whether a file is named after another signal, as SpO2.csv is."""
    name = PurePath(path).name
    return bool(re.search(rf"\b({_OTHER_SIGNALS})\b", words_of(name))) and not _says_heart_rate(
        name
    )


def date_in(name: str) -> str | None:
    """The one date in a name, with dashes for underscores."""
    dates = [match[0] for match in _DATE.finditer(name)]
    return re.sub("[_ ]", "-", dates[0]) if len(dates) == 1 else None


def person_in(name: str) -> str | None:
    """A person's number with its prefix, such as "p 01" for P01_rest."""
    found = _PERSON.search(words_of(name))
    return found[0] if found else None


def identity(name: str, *, sessions: bool = True) -> str:
    """The words of a name that could tell who it is about: all but its date and its content.

    Without `sessions`, words such as "day 2" and times of day are left out too.
    """
    words = words_of((_DATE if sessions else _DATE_AND_TIME).sub(" ", name))
    words = words if sessions else re.sub(_SESSION, " ", words)
    return " ".join(re.sub(rf"\b({_CONTENT})\b|{_EXPORT_TIME}", " ", words).split())


def _says_heart_rate(name: str) -> bool:
    if re.search(r"\b(quality|confidence)\b", words := words_of(name)):
        return False
    return bool(matching((name,), "bpm") or re.search(rf"\b({_BEATS})\b", words))
