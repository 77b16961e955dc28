"""KEY=VALUE words in Hydra's override grammar, with paths and names taken as typed."""

import itertools
import os.path
import re
from collections.abc import Callable, Sequence
from typing import Any

from hrclass.core.errors import InputError, own_app_error
from hrclass.core.options import option_names
from hrclass.core.settings import expand_grid

MAX_SWEEP_RUNS = 10_000
_SETTING = re.compile(r"\+{0,2}([A-Za-z_]\w*(?:\.[^=]+)?)=(.*)", re.DOTALL)
# A group of the user's own may be nested, or have a package: site/device@data=polar
_OVERRIDE = re.compile(r"\+{0,2}([A-Za-z_][\w/@-]*(?:\.[^=]+)?)=(.*)", re.DOTALL)
_COMMA = re.compile(r",(?![^{]*\})")  # but not the one in ${oc.env:NAME,default}
_PATH_KEY = re.compile(r"out|init|experiment|.*\.(path|labels|metadata|records)")
_NAME_KEY = re.compile(
    r"compute\.address|data\.(subject|channel|device|sheet|(rename|columns|label_columns)\..*)"
)
Options = Callable[[str], list[str]]  # the options of a group


def split_words(words: Sequence[str]) -> tuple[list[str], dict[str, Any]]:
    """Separate paths from settings. A word that names an existing file is a path."""
    paths, settings = [], {}
    for word in words:
        match = _SETTING.fullmatch(word)
        if match and not _exists(word):
            settings[match[1]] = _values(match[1], match[2], sweep=False)[0]
        else:
            paths.append(word)
    return paths, settings


def parse_settings(
    words: Sequence[str], *, sweep: bool = False, options: Options = option_names
) -> list[dict[str, Any]]:
    """The settings of each run: one run, or in a sweep every combination of the values."""
    choices: dict[str, list[Any]] = {}
    for word in words:
        if re.match(r"[+~]*hydra[./]", word):
            raise own_app_error(word)
        if word.startswith("~") and not _exists(word):
            choices[word.partition("=")[0]] = [None]
            continue
        match = _OVERRIDE.fullmatch(word)
        if not match:
            hint = f" To read that file: data=table data.path={word}" if _exists(word) else ""
            raise InputError(f"Expected KEY=VALUE, such as model=svm, but got {word!r}.{hint}")
        if match[1] == "experiment" and "experiment" in choices:
            raise InputError(
                "experiment= is given twice. To merge two, write a file that names both, as in "
                "`defaults: [routing, mine, _self_]`."
            )
        choices[match[1]] = _values(match[1], match[2], sweep=sweep, options=options)
    return expand_grid(choices, MAX_SWEEP_RUNS, "A sweep")


def _values(key: str, text: str, *, sweep: bool, options: Options = option_names) -> list[Any]:
    from hydra.core.override_parser.overrides_parser import OverridesParser
    from hydra.core.override_parser.types import Glob, Transformer
    from hydra.errors import HydraException

    is_path = bool(_PATH_KEY.fullmatch(key))
    if is_path and _exists(text):
        return [text]
    if (is_path or _NAME_KEY.fullmatch(key)) and not _uses_grammar(key, text):
        return _COMMA.split(text) if sweep and key != "out" else [text]
    try:
        override = OverridesParser.create().parse_overrides([f"key={text}"])[0]
        if not override.is_sweep_override():
            return [override.value()]
        if override.is_interval_sweep():
            raise own_app_error(f"{key}={text}")
        if not sweep:
            return [text]
        if isinstance(glob := override.value(), Glob):
            return list(glob.filter(options(key)))
        values = override.sweep_iterator(transformer=Transformer.identity)
        return [_plain(value) for value in itertools.islice(values, MAX_SWEEP_RUNS + 1)]
    except HydraException:
        # Accents and brackets are outside the grammar, but are ordinary in a name.
        if text.startswith("[") and text.endswith("]"):
            return [[part.strip() for part in text[1:-1].split(",")]]
        return list(text.split(",")) if sweep and len(text) > 1 else [text]


def _plain(value: Any) -> Any:
    """A sweep's value without the parser's marks of quoted text."""
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    return list(map(_plain, value)) if isinstance(value, list) else getattr(value, "text", value)


def _uses_grammar(key: str, text: str) -> bool:
    quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    listed = key == "data.path" and text.startswith("[") and text.endswith("]")
    return quoted or listed or text == "null"


def _exists(text: str) -> bool:
    # Unlike Path.exists, this is False for text that is too long to be a file name.
    return os.path.exists(text)  # noqa: PTH110
