"""Everything that users may rely on, a line each. Run it to add what is new to surface.txt."""

import dataclasses
import importlib
import inspect
import json
import tempfile
import warnings
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd

import hrclass
from hrclass.cli.main import COMMANDS, command_parser, main
from hrclass.core.options import default_options, option, option_names
from hrclass.core.settings import build_config, default_config
from tests.cohorts import cohort
from tests.wearing import worn

MODULES = ("hrclass", "hrclass.signals", "hrclass.plugins")
RECORD = Path(__file__).with_name("surface.txt")
QUICK = "data.path=study.csv split=kfold split.folds=2 compute.workers=1"
PEOPLE = "model=summary data.metadata=groups.csv"
JOBS = [
    f"run {QUICK} model=cnn model.epochs=1 explain.windows=4 out=run",
    f"run -m {QUICK} model=svm explain=none window.size=50,80 out=sweep",
    f"run {QUICK} experiment=routing out=study",
    f"run {QUICK} model=svm explain=none split.repeats=2 tune.model.C=[1,10] split.inner_folds=2"
    " data.metadata=people.csv out=tuned",
    f"run {QUICK} experiment=learning_curve model=svm split.repeats=1 out=curve",
    f"run {QUICK} experiment=importance_check model=svm features=base out=check",
    "compare sweep/1 sweep/2 -o compare",
    "train data.path=study.csv model=cnn model.epochs=1 out=model",
    "predict model study.csv -o predict",
    "predict daily week.csv -o days",
    "score daily week.csv -o score",
    f"run {QUICK} init=model model.epochs=1 explain=none out=fine",
    f"run {QUICK} {PEOPLE} target=group covariates=[age] out=person",
    f"train data.path=study.csv {PEOPLE} target=group out=summary",
    "predict summary study.csv -o people",
    "convert study.csv -o convert.csv",
    "beats wave.csv --signal pulse -o beats.csv",
    "aix wave.csv --site radial -o aix.csv",
]


def arguments(name, function):
    yield f"python {name}"
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind is each.POSITIONAL_OR_KEYWORD and each.name != "self":
            yield f"python {name} takes {each.name} at {position}"
        elif each.kind is each.KEYWORD_ONLY:
            yield f"python {name} takes {each.name}"
        if each.default is not each.empty:
            yield f"python {name} needs no {each.name}"
            yield f"python {name} default {each.name} = {each.default!r}"


def members(name, kind):
    yield f"python {name}"
    if hasattr(kind, "get_params"):
        yield from arguments(name, kind)
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    # scikit-learn adds set_*_request methods of its own.
    names = [
        m for base in kind.__mro__ if base.__module__.startswith("hrclass") for m in vars(base)
    ]
    for member in (m for m in [*names, *fields] if m[0] != "_" and "_request" not in m):
        value = getattr(kind, member, None)
        own = f"{name}.{member}"
        yield from arguments(own, value) if inspect.isfunction(value) else [f"python {own}"]


def python_names():
    for module in map(importlib.import_module, MODULES):
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            if inspect.isclass(value):
                yield from members(name, value)
            else:
                yield from arguments(name, value) if callable(value) else [f"python {name}"]


def flags():
    for name in COMMANDS:
        for action in command_parser(name)._actions:
            for flag in action.option_strings or [action.metavar]:
                yield f"command {name} {flag}"
                yield from (f"command {name} {flag} {choice}" for choice in action.choices or ())
                if action.option_strings and action.dest != "help":
                    yield f"command {name} {flag} default = {action.default!r}"


def keys(mapping, prefix=""):
    for key, value in mapping.items():
        yield prefix + key
        if isinstance(value, dict):
            yield from keys(value, f"{prefix}{key}.")


def keys_and_defaults(mapping, prefix):
    for key, value in mapping.items():
        yield prefix + key
        if isinstance(value, dict) and value:
            yield from keys_and_defaults(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key} default = {value!r}"


def settings():
    groups = default_options()
    outside = {key: value for key, value in default_config().items() if key not in groups}
    yield from keys_and_defaults(outside, "config ")
    for group, default in groups.items():
        yield f"config {group} default = {default!r}"
        for name in option_names(group):
            yield from keys_and_defaults(option(group, name), f"config {group}={name} ")
    for name in option_names("experiment"):
        assert build_config({"experiment": name})["study"]
        yield f"config experiment={name}"


def outputs(folder):
    with chdir(folder), warnings.catch_warnings(action="ignore", category=hrclass.InputWarning):
        cohort(4, bout_s=100).to_csv("study.csv", index=False)
        pd.DataFrame({"subject": ["s00", "s01"], "site": "a"}).to_csv("people.csv", index=False)
        groups = {
            "subject": ["s00", "s01", "s02", "s03"],
            "group": ["rest", "run"] * 2,
            "age": range(4),
        }
        pd.DataFrame(groups).to_csv("groups.csv", index=False)
        day = ("sleep", 8), ("sedentary", 12), ("light", 3), ("moderate_vigorous", 1)
        worn(*day * 3).to_csv("week.csv", index=False)
        time = np.arange(3000) / 250
        wave = np.exp(-(((time % 0.9 - 0.2) / 0.07) ** 2))
        pd.DataFrame({"time": time, "pulse": wave}).to_csv("wave.csv", index=False)
        for job in JOBS:
            assert main(job.split()) == 0, job
    for path in [*folder.glob("*.csv"), *folder.glob("*/[!.]*.*")]:
        name = path.relative_to(folder).as_posix()
        if name not in ("study.csv", "people.csv", "groups.csv", "week.csv", "wave.csv"):
            yield f"output {name}"
            if path.suffix == ".csv":
                yield from (f"output {name} {column}" for column in pd.read_csv(path))
            elif path.suffix == ".json":
                yield from (f"output {name} {key}" for key in keys(json.loads(path.read_text())))


def current(folder):
    return {*python_names(), *flags(), *settings(), *outputs(folder)}


def recorded():
    return set(RECORD.read_text().splitlines())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        lines = current(Path(scratch)) | recorded()
    RECORD.write_text("".join(f"{line}\n" for line in sorted(lines)))
