"""Builds the config of a job, and checks it before any data is read or large library loaded."""

from collections.abc import Mapping
from importlib.util import find_spec
from typing import Any

from hrclass.api.experiment_settings import check_experiment
from hrclass.api.tuning_grid import candidate_configs, check_tuning
from hrclass.core.config import Config
from hrclass.core.data_config import check_data
from hrclass.core.draft import flat
from hrclass.core.errors import InputError, import_extra
from hrclass.core.interpolation import escaped
from hrclass.core.options import TARGET, Settings, class_option, shipped_names
from hrclass.core.settings import build_config
from hrclass.core.validation import check_type, check_types
from hrclass.models import check_model
from hrclass.models.classifier import own_classifier


def job_config(settings: Mapping[str, Any], **how: Any) -> Config:
    """The config for what a user typed or passed. `how` has the keywords of `build_config`."""
    settings = _with_own_class(settings)
    given = _from_start(settings.get("init"), flat(settings), how)
    config = build_config(settings, **given)
    if config["init"] and not settings.get("init"):  # a file names it
        config = build_config(settings, **_from_start(config["init"], flat(config), how))
    if "study" in config:
        check_experiment(config)
    return config


def _with_own_class(settings: Mapping[str, Any]) -> Mapping[str, Any]:
    """Expand `model=Class` and `model={"module": Class}` into ordinary settings."""
    model = settings.get("model")
    rest = dict(model) if isinstance(model, Mapping) else {"module": model}
    kind = rest.pop("module", None)
    if hasattr(kind, "state_dict") and not isinstance(kind, type):
        raise InputError(
            f"Give the class {type(kind).__name__} itself, not an instance. hrclass builds a new "
            "network for each fold."
        )
    if not isinstance(kind, type):
        return settings
    chosen = class_option(kind, kind, kind.__name__)
    own = chosen if chosen["family"] == "plugin" else {"module": {TARGET: kind}}
    return {**settings, "model": own | rest}


def _from_start(init: Any, values: Settings, how: Settings) -> Settings:
    """Add the settings of the model that `init` names to `build_config`'s base layers."""
    if not init:
        return how
    from hrclass.evaluation.start import starting_settings

    check_type("model.module", module := values.get("model.module", {}), dict[str, Any])
    start = starting_settings(str(init), values.get(f"model.module.{TARGET}") or module.get(TARGET))
    start = escaped(start) if how.get("resolve", True) else start
    return how | {"base": [*how.get("base", ()), start]}


def checked(config: Config) -> Config:
    """Return the config, or raise an InputError for the first setting that cannot work."""
    # The settings of a plug-in's data set mean what that plug-in wants.
    ours = config["data"]["name"] in shipped_names("data")
    check_types({key: value for key, value in config.items() if ours or key != "data"}, Config)
    if ours:
        check_data(config["data"])
    check_model(config)
    if config["target"] and config["split"]["name"] in ("random", "recording"):
        raise InputError(
            f"split={config['split']['name']} trains on the people whom it scores, which gives "
            "their label away. With a target, use split=kfold or split=group."
        )
    if config["init"]:
        from hrclass.evaluation.start import open_start

        open_start(config)
    check_tuning(config)
    if config["tracking"]["name"] == "mlflow" and not find_spec("mlflow"):
        import_extra("mlflow", "mlflow", "tracking=mlflow")  # which says how to install it
    for _, candidate in candidate_configs(config):
        if "_target_" in candidate["model"]:
            own_classifier(candidate["model"])  # this alone needs scikit-learn, so it comes last
    return config


def problem_with(config: Config) -> str:
    """The error that `checked` would raise, or empty text. A sweep goes on past such a trial."""
    try:
        checked(config)
    except InputError as error:
        return str(error)
    return ""
