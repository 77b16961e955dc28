from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hrclass.core.archive import ArchiveError
from hrclass.core.diagnostics import Diagnostic
from hrclass.core.plain import from_bytes, to_bytes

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
def test_any_value_comes_back(value):
    assert from_bytes(to_bytes(value, [Diagnostic]), [Diagnostic]) == value


def test_arrays_and_tables_keep_their_types():
    table = pd.DataFrame({"name": ["007", "NA"], "n": pd.array([1, None], "Int64"), 3: [0.5, None]})
    table["mixed"] = pd.Series([[1], "a"], dtype=object)
    arrays = [np.eye(2, dtype=np.float32).T, np.array(["a", "bc"]), np.zeros((0, 3), bool)]
    back, *others = from_bytes(to_bytes([table, *arrays], []), [])
    pd.testing.assert_frame_equal(back, table)
    for found, expected in zip(others, arrays, strict=True):
        np.testing.assert_array_equal(found, expected, strict=True)


def test_only_listed_dataclasses_are_built_and_their_fields_may_change():
    with pytest.raises(TypeError, match="Diagnostic"):
        to_bytes(Diagnostic("a"), [])
    stored = to_bytes(Diagnostic("a", {"b": 1}), [Diagnostic])
    with pytest.raises(ArchiveError, match="Diagnostic"):
        from_bytes(stored, [])
    later = dataclass(type("Diagnostic", (), {"__annotations__": {"code": str, "n": int}, "n": 2}))
    assert from_bytes(stored, [later]) == later("a", 2)
