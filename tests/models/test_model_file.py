import json
import pickle
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import LogisticRegression

import hrclass
from hrclass import InputError
from hrclass.core.archive import read_archive, write_archive
from tests.cohorts import cohort

TABLE = cohort(3)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "model.hrmodel"
    hrclass.train(TABLE, model="svm", features="base").save(path)
    return path


def test_the_file_is_json_and_safetensors(saved):
    with zipfile.ZipFile(saved) as archive:
        assert archive.namelist() == ["manifest.json", "weights.safetensors"]
        manifest = json.loads(archive.read("manifest.json"))
    assert (manifest["format_version"], manifest["classes"]) == (1, ["rest", "run", "walk"])
    assert manifest["training"]["sampling_interval_s"] == 1
    assert manifest["config"]["features"]["name"] == "base"
    assert {"hrclass", "scikit-learn", "torch"} <= manifest["versions"].keys()


@given(st.floats(0, 0.999), st.booleans())
def test_a_cut_or_flipped_file_is_refused_or_unchanged(saved, where, cut):
    content = bytearray(saved.read_bytes())
    at = int(where * len(content))
    content[at] ^= 0xFF
    damaged = saved.with_name("damaged")
    damaged.write_bytes(content[:at] if cut else content)
    try:
        model = hrclass.load(damaged)
    except InputError as error:
        assert "damaged" in str(error)
    else:
        assert not cut
        pd.testing.assert_frame_equal(model.predict(TABLE), hrclass.load(saved).predict(TABLE))


def test_a_pickle_is_not_opened(tmp_path):
    class Touch:
        def __reduce__(self):
            return (tmp_path / "ran").touch, ()

    (tmp_path / "model").write_bytes(pickle.dumps(Touch()))
    with pytest.raises(InputError, match="not an hrclass model"):
        hrclass.load(tmp_path / "model")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda m, _: m.update(format_version=2), "newer hrclass"),
        (lambda m, _: m.update(format="other"), "not an hrclass model"),
        (lambda m, _: m["config"]["model"].update(family="os"), "Unknown model family"),
        (
            lambda m, _: m["config"]["model"].update(estimator="os.system"),
            "names a class to import",
        ),
        (lambda m, _: m["config"]["features"].update(sets=["..base"]), "Unknown feature set"),
        (lambda m, _: m["config"]["window"].update(size=10**12), "window.size"),
        (lambda m, _: m.update(classes=["one"]), "damaged"),
        (lambda m, _: m.pop("training"), "damaged"),
        (lambda _, a: a.pop("coef"), "damaged"),
        (lambda _, a: a.update(mean=np.zeros(2)), "damaged"),
        (lambda _, a: a.update(classes=np.array([0, 1, 7])), "damaged"),
    ],
)
def test_an_edited_file_is_refused(saved, tmp_path, edit, message):
    manifest, arrays = read_archive(saved)
    edit(manifest, arrays)
    write_archive(tmp_path / "edited", manifest, arrays)
    with pytest.raises(InputError, match=message):
        hrclass.load(tmp_path / "edited")


def test_saving_replaces_a_file_only_when_asked(saved):
    before = saved.read_bytes()
    with pytest.raises(InputError, match="overwrite"):
        hrclass.load(saved).save(saved)
    hrclass.load(saved).save(saved, overwrite=True)
    assert saved.read_bytes() == before


def test_a_users_own_classifier_predicts_but_is_not_pickled(tmp_path):
    model = hrclass.train(TABLE, model=LogisticRegression(), features="base")
    assert "p_rest" in model.predict(TABLE)
    with pytest.raises(InputError, match="cannot be saved"):
        model.save(tmp_path / "m")
    assert not list(tmp_path.iterdir())
