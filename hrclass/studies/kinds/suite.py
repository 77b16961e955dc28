"""Several experiments in one report."""

import sys
from dataclasses import replace

import pandas as pd

from hrclass.api.checking import checked
from hrclass.api.session import Session
from hrclass.core.config import Config
from hrclass.core.diagnostics import Diagnostic
from hrclass.core.errors import InputError
from hrclass.results.experiment import ALL_CLAIMS, ExperimentResult
from hrclass.studies.experiment import run_kind


def run(config: Config, session: Session) -> ExperimentResult:
    """Every claim in one table, and then each part. A part that cannot run says why."""
    session.data(config)  # unreadable data would fail every part
    configs, parts, claims = config["study"]["parts"], [], []
    for number, own in enumerate(configs, 1):
        title = own["study"]["title"]
        print(f"Experiment {number} of {len(configs)}: {title}", file=sys.stderr)
        try:
            parts.append(run_kind(checked(own), session))
            claims.append(parts[-1].claims)
        except InputError as error:
            failed = Diagnostic("part_failed", {"cause": str(error)})
            parts.append(ExperimentResult(config=own, diagnostics=[failed]))
            claims.append(pd.DataFrame({"claim": [title], "verdict": "could not run"}))
    tables = {stem: table for part in parts for stem, table in part.tables.items()}
    if any(each is not None for each in claims):
        tables[ALL_CLAIMS] = table = pd.concat(claims, ignore_index=True)
        if "n_subjects" in table:
            table["n_subjects"] = table["n_subjects"].fillna(0).astype(int)
        if "n_models" in table:
            table["n_models"] = table["n_models"].astype("Int64")
    score = next((part.score for part in parts if part.score is not None), None)
    return ExperimentResult(tables, score=score, parts=[replace(p, tables={}) for p in parts])
