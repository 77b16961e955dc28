"""The parts of a report that say what was read, and under which settings."""

from __future__ import annotations

import pandas as pd
import yaml

from hrclass.core.config import FitConfig
from hrclass.core.version import library_versions
from hrclass.data.gaps import MaxGap
from hrclass.data.segments import Segments
from hrclass.data.summary import duration, summarize
from hrclass.data.table import LoadedData, ReadLog
from hrclass.report.page import Block, Caution, Listing, Section, Table

MAX_MESSAGES = 20


def data_title(log: ReadLog) -> str:
    """The data's name, which says so if it is simulated."""
    unmarked = log.simulated and "simulated" not in log.title.lower()
    return f"{log.title} (simulated)" if unmarked else log.title


def data_section(loaded: LoadedData, segments: Segments, max_gap_s: MaxGap) -> Section:
    """What was read, dropped and bridged."""
    log = loaded.log
    resampled = (
        f"{duration(segments.n_seconds)} in {len(segments.subject):,} unbroken stretches; "
        f"{duration(segments.bridged_s)} of it bridges short gaps"
    )
    rows = [*summarize(loaded, max_gap_s), ("At 1 Hz", resampled)]
    blocks: list[Block] = [Caution(text) for text in _first_few(log.warnings)]
    blocks.append(Table(pd.DataFrame(rows, columns=["what", "found"])))
    if log.failed:
        failed = pd.DataFrame(log.failed.items(), columns=["file", "why it could not be read"])
        blocks.append(Table(failed))
    blocks += _first_few(log.notes)
    blocks += [Table(pd.DataFrame(table), caption) for caption, table in log.tables.items()]
    if log.credit:
        blocks.append(f"Data: {log.credit}")
    return Section("What was read", blocks)


def config_text(config: FitConfig) -> str:
    """A config as YAML that `experiment=FILE` runs again."""
    plain = {key: value for key, value in config.items() if key not in ("out", "overwrite")}
    return yaml.dump(plain, Dumper=_Dumper, sort_keys=False, allow_unicode=True)


def config_section(config: FitConfig) -> Section:
    """The config and the libraries' versions."""
    versions = ", ".join(f"{name} {version}" for name, version in library_versions().items())
    return Section("Config", [Listing("All settings", config_text(config)), versions])


def _first_few(messages: list[str]) -> list[str]:
    more = len(messages) - MAX_MESSAGES
    return messages if more <= 0 else [*messages[:MAX_MESSAGES], f"And {more:,} more like these."]


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True


# A user's own classifier, for one, is shown as its repr.
_Dumper.add_multi_representer(object, lambda dumper, value: dumper.represent_str(repr(value)))
