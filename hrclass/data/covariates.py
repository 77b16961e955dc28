"""Attaches to segments what a model is given beside heart rate: covariates and channels."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from hrclass.core.errors import InputError
from hrclass.core.text import format_names, name_key
from hrclass.data.channels import is_count
from hrclass.data.cleaning import column_named
from hrclass.data.segments import Segments
from hrclass.data.table import Channel

Categories = Mapping[str, Sequence[str]]  # of each covariate; a number has none
MAX_CATEGORIES = 10  # more are refused if most people have their own


def with_side_inputs(
    segments: Segments,
    metadata: pd.DataFrame | None,
    channels: Mapping[str, Channel | None],
    covariates: Sequence[str],
    trained: Categories | None = None,
) -> Segments:
    """The segments with these channels, and these columns of the metadata.

    For a trained model, the covariates are read as its `trained` categories say.
    """
    subjects = list(segments.subjects)
    people = pd.DataFrame() if metadata is None else metadata
    table = pd.DataFrame(index=subjects)
    for name in covariates:
        if (column := column_named(people, name)) is None:
            others = f", only {format_names(list(people))}" if len(people.columns) else ""
            raise InputError(
                f"The model needs the covariate {name!r}, but the data has no such column{others}. "
                "Give a table with a row per subject as data.metadata=FILE."
            )
        column = column.reindex(subjects)
        table[name] = _typed(name, column) if trained is None else _like(name, column, trained)
    by_subject = {name: _by_subject(name, each, subjects) for name, each in channels.items()}
    return replace(segments, covariates=table, channels=by_subject)


def covariate_warnings(missing: pd.DataFrame) -> list[str]:
    """From a mask of subjects by covariates, a warning for each covariate that some lack."""
    return [
        f"The covariate {name!r} is missing for {format_names(list(own.index[own]))}, or is a "
        "category that the model does not know. The training people's usual value stands in for it."
        for name, own in missing.items()
        if own.any()
    ]


def categories_of(segments: Segments) -> dict[str, list[str]]:
    """The categories of each covariate, which a trained model stores. A number has none."""
    return {
        str(name): list(column.cat.categories) if column.dtype == "category" else []
        for name, column in segments.covariates.items()
    }


def _typed(name: str, column: pd.Series) -> pd.Series:
    if column.isna().all():
        raise InputError(f"The covariate {name!r} is known for nobody. Leave it out.")
    if pd.api.types.is_numeric_dtype(column):
        return column.astype(float)
    if column.nunique() > max(MAX_CATEGORIES, column.count() / 2):
        raise InputError(
            f"The covariate {name!r} is text with {column.nunique()} different values, which would "
            "identify the people. Merge them into a few categories, or write them as numbers."
        )
    return column.dropna().astype(str).reindex(column.index).astype("category")


def _like(name: str, column: pd.Series, trained: Categories) -> pd.Series:
    """The column as the model knows it. A new category counts as missing."""
    if not trained[name]:
        numbers = pd.to_numeric(column, errors="coerce").astype(float)
        if len(words := column[numbers.isna()].dropna()):
            raise InputError(
                f"The model needs the covariate {name!r} as a number, but {words.index[0]} has "
                f"{words.iloc[0]!r}."
            )
        return numbers
    known = {name_key(each): each for each in trained[name]}
    text = column.dropna().map(lambda each: f"{each:g}" if isinstance(each, float) else str(each))
    found = text.map(lambda each: known.get(name_key(each))).reindex(column.index)
    return found.astype(pd.CategoricalDtype(list(trained[name])))


def _by_subject(name: str, channel: Channel | None, subjects: Sequence[str]) -> list[Channel]:
    no_rows = pd.DataFrame(columns=["subject", "recording", "time", "value"])
    channel = channel or Channel(no_rows, is_count(name))
    rows = channel.rows.groupby("subject", observed=True).indices
    return [replace(channel, rows=channel.rows.iloc[rows.get(each, [])]) for each in subjects]
