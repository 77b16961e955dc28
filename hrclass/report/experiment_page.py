"""The report of an experiment or a sweep."""

import textwrap
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from hrclass.report.data_section import config_section, data_section, data_title
from hrclass.report.diagnostics import WORDING, describe
from hrclass.report.estimates import CLAIMS_CAPTION, briefly
from hrclass.report.experiments import clusters, one_model, trials, waveforms
from hrclass.report.page import Block, Caution, Section, Table, format_table
from hrclass.report.stored_pages import stored_heading
from hrclass.results.experiment import ALL_CLAIMS, CLAIMS_SUFFIX, ExperimentResult

MAX_DATA_SECTIONS = 5


def experiment_heading(result: ExperimentResult) -> tuple[str, str]:
    """The title, and the names of the data."""
    if not result.kind:
        return stored_heading(result.files)
    subtitle = ", ".join(dict.fromkeys(data_title(each.log) for each in result.data))
    if result.kind == "sweep":
        return f"Sweep of {', '.join(result.details['swept']) or 'one config'}", subtitle
    return result.config["study"]["title"], subtitle


def experiment_sections(result: ExperimentResult) -> list[Section]:
    """The findings, and the data and the config behind them."""
    appendix = [data_section(each) for each in result.data[:MAX_DATA_SECTIONS]]
    if result.config:
        appendix.append(config_section(result.config))
    return [*findings(result), *appendix]


def experiment_text(result: ExperimentResult) -> list[str]:
    """The main table, the verdicts and the diagnostics, for a terminal."""
    blocks = [block for section in findings(result) for block in section.blocks]
    tables = [block for block in blocks if isinstance(block, Table) and block.name]
    verdicts = [table for table in tables[1:] if str(table.name).endswith(CLAIMS_SUFFIX)]
    # A suite's first table already holds every verdict.
    chosen = tables[:1] + (verdicts if ALL_CLAIMS not in result.tables else [])
    return [
        ": ".join(filter(None, experiment_heading(result))),
        *(f"{format_table(each.shown)}\n{textwrap.fill(each.caption, 100)}\n" for each in chosen),
        *dict.fromkeys(block.text for block in blocks if isinstance(block, Caution)),
    ]


def findings(result: ExperimentResult) -> list[Section]:
    """The question, the results and the diagnostics."""
    if not result.kind:  # the folder of an older release
        stems = sorted(result.tables, key=lambda stem: not stem.endswith(ALL_CLAIMS))
        return [Section("", [Table(result.tables[stem], stem, stem) for stem in stems])]
    if not result.simulated:
        return _own_sections(result)
    code = "simulated" if all(each.log.simulated for each in result.data) else "some_simulated"
    return [Section("", [Caution(WORDING[code])]), *_own_sections(result)]


def _own_sections(result: ExperimentResult) -> list[Section]:
    study = result.config.get("study", {})
    intro: list[Block] = [study["question"]] if study.get("question") else []
    if study.get("published") and any(each.log.step_layout for each in result.data):
        intro.append(f"Published on the real STEP data: {study['published']}")
    sections = _KINDS[result.kind](result) if result.kind else []
    shown = [each for each in result.diagnostics if each.code != "simulated"]  # it heads the page
    return [Section("", intro), *sections, Section("", [Caution(describe(e)) for e in shown])]


def _suite(result: ExperimentResult) -> list[Section]:
    """Every verdict, the diagnostics that most parts share, and then each part."""
    counts = Counter(describe(each) for part in result.parts for each in part.diagnostics)
    shared = [text for text, n in counts.items() if n > max(1, len(result.parts) / 2)]
    first: list[Block] = [Caution(text) for text in shared if text != WORDING["simulated"]]
    if (table := result.tables.get(ALL_CLAIMS)) is not None:
        caption = CLAIMS_CAPTION
        if "n_models" in table:
            caption += " Claims about importance count fitted models, as their part explains."
        brief = briefly(table).filter(["claim", "verdict", "subjects", "difference", "p"])
        first.insert(0, Table(table, caption, ALL_CLAIMS, brief=brief))
    sections = [Section("", first)]
    for part in result.parts:
        own = [each for each in part.diagnostics if describe(each) not in shared]
        shown = replace(part, tables=result.tables, data=result.data, diagnostics=own)
        blocks = [block for section in _own_sections(shown) for block in section.blocks]
        sections.append(Section(part.config["study"]["title"], blocks))
    return sections


_KINDS: dict[str, Callable[[ExperimentResult], list[Section]]] = {
    "aix_methods": waveforms.aix_methods,
    "cluster_transfer": clusters.cluster_transfer,
    "differentiators": waveforms.differentiators,
    "errors": one_model.errors,
    "fuzzy_filters": waveforms.fuzzy_filters,
    "impedance_beats": waveforms.impedance_beats,
    "importance": one_model.importance,
    "importance_check": one_model.importance_check,
    "learning_curve": trials.learning_curve,
    "suite": _suite,
    "sweep": trials.sweep,
    "variants": trials.variants,
    "within_cluster": clusters.within_cluster,
}
