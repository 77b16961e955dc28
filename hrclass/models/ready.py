"""The ready-trained models that ship with hrclass. A released one never changes."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path

from hrclass.models.trained import TrainedModel, load_model

FOLDER = Path(__file__).with_name("daily")
_FIRST_SOURCES = (
    "Fitabase (Furberg et al. 2016, CC BY 4.0)",
    "MMASH (Rossi et al. 2020, ODbL 1.0)",
    "sleep-accel (Walch et al. 2019, ODC-By 1.0)",
    "Non-EEG (Birjandtalab et al. 2016, ODC-By 1.0)",
    "GUDB (Howell and Porr 2018, CC BY 3.0)",
    "GalaxyPPG (Park et al. 2025, CC BY 4.0)",
)
# The data that each model was trained on, oldest model first. daily/NOTICE has the links.
SOURCES = {
    "daily-1": _FIRST_SOURCES,
    "daily-2": (*_FIRST_SOURCES, "HUPA-UCM (Hidalgo et al. 2024, CC BY 4.0)"),
}
NEWEST = list(SOURCES)[-1]


def open_model(name_or_path: str | os.PathLike[str], module: object = None) -> TrainedModel:
    """Open a model file, or else the ready-trained model of that name. `daily` is the newest."""
    name = NEWEST if str(name_or_path) == "daily" else str(name_or_path)
    if name not in SOURCES or Path(name_or_path).is_file():
        return load_model(name_or_path, module)
    trained = load_model(FOLDER / f"{name}.hrmodel", module)
    facts = replace(trained.facts, ready_name=name, credit="; ".join(SOURCES[name]))
    return replace(trained, facts=facts)
