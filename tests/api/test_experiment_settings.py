import pytest

from hrclass import InputError, InputWarning
from hrclass.api.checking import job_config
from hrclass.api.experiment_settings import variant_configs
from hrclass.core.plugins import plugin_names
from hrclass.core.study_config import KINDS

VARIED = {"kind": "variants", "vary": {"window.size": [40, 80]}}
CLAIM = {"text": "longer is better", "better": {"window.size": 80}, "worse": {"window.size": 40}}


def test_every_kind_has_typed_settings():
    assert sorted(KINDS) == plugin_names("hrclass.studies.kinds")


@pytest.mark.parametrize(
    ("study", "message"),
    [
        (VARIED | {"claim": [CLAIM]}, "Did you mean 'study.claims'"),
        (VARIED | {"claims": [CLAIM | {"wrose": {}}]}, "Did you mean 'study.claims.0.worse'"),
        (VARIED | {"claims": [{"text": "", "better": {}}]}, "study.claims.0.worse is missing"),
        (VARIED | {"claims": CLAIM}, "study.claims must be a list"),
        (VARIED | {"claims": [CLAIM | {"worse": {"window.sise": 40}}]}, "mean 'window.size'"),
        (VARIED | {"lines": {"x": "size", "line": "a", "panel": "b"}}, "key in study.lines"),
        (VARIED | {"variants": {"a": {"modle": "svm"}}}, "Did you mean 'model'"),
        (VARIED | {"vary": {"seed": []}}, "from 1 to"),
        ({"kind": "variants"}, "needs `variants`"),
        ({"kind": "variant"}, "Did you mean 'variants'"),
        ({"kind": "learning_curve", "sizes": [2, 0]}, "study.sizes.1 must be a whole number"),
        ({"kind": "fuzzy_filters", "records": None}, "study.snr_db is missing"),
        ({"kind": "suite", "parts": [{"seed": 1}]}, "has no `study`"),
        ({"kind": "suite", "parts": [{"study": {"kind": "errors", "x": 1}}]}, "'study.x'"),
        (
            {
                "kind": "within_cluster",
                "variants": {"one": {}},
                "claims": [{"text": "", "better": "ine", "worse": None}],
            },
            "Did you mean 'one'",
        ),
    ],
)
def test_a_mistake_in_an_experiment_is_named(study, message):
    with pytest.raises(InputError, match=message):
        job_config({"study": study})


def test_the_command_refuses_it_before_reading_data(command):
    status, _, errors = command("run", "experiment=routing", "data.path=absent", "study.claim=[]")
    assert status == 2 and "study.claims" in errors


def test_a_claim_about_no_trial_is_warned_of():
    with pytest.warns(InputWarning, match="cannot be tested"):
        job_config({"study": VARIED | {"claims": [CLAIM | {"worse": {"window.size": 41}}]}})


def test_each_variant_meets_each_value():
    variants = {"a": None, "b": {"model": "svm", "vary": {"model.C": 3}}}
    trials = variant_configs(job_config({"study": VARIED | {"variants": variants}}))
    assert [(f["variant"], c["window"]["size"], c["model"].get("C")) for f, c in trials] == [
        ("a", 40, None),
        ("a", 80, None),
        ("b", 40, 3),
        ("b", 80, 3),
    ]
