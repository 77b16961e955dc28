"""The parts of a report that say what was read, and under which settings."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from hrclass.core.version import library_versions
from hrclass.data.summary import DataSummary
from hrclass.data.table import ReadLog
from hrclass.report.page import Block, Caution, Listing, Section, Table
from hrclass.results.saving import config_text

MAX_MESSAGES = 20


def data_title(log: ReadLog) -> str:
    """The data's name, which says so if it is simulated."""
    unmarked = log.simulated and "simulated" not in log.title.lower()
    return f"{log.title} (simulated)" if unmarked else log.title


def data_section(data: DataSummary) -> Section:
    """What was read, dropped and bridged."""
    log = data.log
    blocks: list[Block] = [Caution(text) for text in _first_few(log.warnings)]
    blocks.append(Table(pd.DataFrame(data.rows, columns=["what", "found"])))
    if log.failed:
        failed = pd.DataFrame(log.failed.items(), columns=["file", "why it could not be read"])
        blocks.append(Table(failed))
    blocks += _first_few(log.notes)
    blocks += [Table(pd.DataFrame(table), caption) for caption, table in log.tables.items()]
    if log.credit:
        blocks.append(f"Data: {log.credit}")
    return Section("What was read", blocks)


def config_section(config: Mapping[str, Any]) -> Section:
    """The config and the libraries' versions."""
    versions = ", ".join(f"{name} {version}" for name, version in library_versions().items())
    return Section("Config", [Listing("All settings", config_text(config)), versions])


def _first_few(messages: list[str]) -> list[str]:
    more = len(messages) - MAX_MESSAGES
    return messages if more <= 0 else [*messages[:MAX_MESSAGES], f"And {more:,} more like these."]
