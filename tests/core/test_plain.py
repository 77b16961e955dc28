from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hrclass.core.archive import ArchiveError
from hrclass.core.diagnostics import Diagnostic
from hrclass.core.plain import load_plain, save_plain

KEYS = st.sampled_from(["type", "content"]) | st.text("ab") | st.integers(0, 9)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text('é"a'),
    lambda inner: (
        st.lists(inner)
        | st.tuples(inner, inner)
        | st.dictionaries(KEYS, inner)
        | st.builds(Diagnostic, st.just("a"), st.dictionaries(KEYS, inner))
    ),
    max_leaves=8,
)


@settings(max_examples=20)
@given(VALUES)
def test_any_value_comes_back(tmp_path_factory, value):
    path = tmp_path_factory.getbasetemp() / "plain.zip"
    save_plain(value, path, [Diagnostic])
    assert load_plain(path, [Diagnostic]) == value


def test_arrays_and_tables_keep_their_types(tmp_path):
    table = pd.DataFrame({"name": ["007", "NA"], "n": pd.array([1, None], "Int64"), 3: [0.5, None]})
    table["mixed"] = pd.Series([[1], "a"], dtype=object)
    arrays = [np.eye(2, dtype=np.float32).T, np.array(["a", "bc"]), np.zeros((0, 3), bool)]
    save_plain([table, *arrays], tmp_path / "f", [])
    back, *others = load_plain(tmp_path / "f", [])
    pd.testing.assert_frame_equal(back, table)
    for found, expected in zip(others, arrays, strict=True):
        np.testing.assert_array_equal(found, expected, strict=True)


def test_only_listed_dataclasses_are_built_and_their_fields_may_change(tmp_path):
    with pytest.raises(TypeError, match="Diagnostic"):
        save_plain(Diagnostic("a"), tmp_path / "f", [])
    save_plain(Diagnostic("a", {"b": 1}), tmp_path / "f", [Diagnostic])
    with pytest.raises(ArchiveError, match="Diagnostic"):
        load_plain(tmp_path / "f", [])
    later = dataclass(type("Diagnostic", (), {"__annotations__": {"code": str, "n": int}, "n": 2}))
    assert load_plain(tmp_path / "f", [later]) == later("a", 2)
