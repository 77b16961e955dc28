"""Renaming, merging and dropping classes."""

from dataclasses import replace

import pandas as pd

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError, unknown
from hrclass.core.text import name_key
from hrclass.data.cleaning import one_spelling, renamed, without_unused_names
from hrclass.data.table import LoadedData

MAX_CLASSES = 200


def edit_classes(loaded: LoadedData, settings: DataConfig) -> LoadedData:
    """Apply `data.rename`, then `data.drop`. Dropped classes stay as unlabelled signal."""
    table, log = loaded.table, loaded.log
    new_names = {name: name for name in table["activity"].cat.categories if name}
    by_key = {name_key(name): name for name in new_names}
    for old, new in settings["rename"].items():
        if name_key(old) not in by_key:
            raise _no_such_class("data.rename", old, list(new_names))
        if new is None or isinstance(new, dict | list) or not str(new).strip():
            raise InputError(
                f"data.rename needs a new name for {old!r}, not {new!r}. To leave a class "
                "unlabelled, list it in data.drop."
            )
        new_names[by_key[name_key(old)]] = str(new).strip()
    for name in settings["drop"]:
        matches = [old for old, new in new_names.items() if name_key(name) in _keys(old, new)]
        if not matches:
            raise _no_such_class("data.drop", name, [*new_names, *new_names.values()])
        new_names |= dict.fromkeys(matches, "")
        log.note(f"The class {str(name)!r} was left unlabelled, as data.drop asks.")

    classes = sorted(set(new_names.values()) - {""})
    if len(classes) > MAX_CLASSES:
        key = "data.label_columns" if settings.get("labels") else "data.columns"
        raise InputError(
            f"The labels hold {len(classes):,} different classes, such as {classes[0][:40]!r} and "
            f"{classes[-1][:40]!r}, and the limit is {MAX_CLASSES}. If that column is not the "
            f"activity, name the right one with {key}.activity."
        )
    if all(old == new for old, new in new_names.items()):
        return loaded
    activity = renamed(table["activity"], lambda name: new_names.get(name, name))
    activity = one_spelling(pd.Series(activity), log)
    return replace(loaded, table=without_unused_names(table.assign(activity=activity)))


def _keys(*names: str) -> set[str]:
    return {name_key(name) for name in names}


def _no_such_class(key: str, name: object, classes: list[str]) -> InputError:
    if not classes:
        return InputError(f"{key} names the class {name!r}, but the data has no labels.")
    return unknown(f"class in {key}:", name, set(classes) - {""})
