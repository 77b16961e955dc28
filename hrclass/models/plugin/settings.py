"""The settings of a package's model are the parameters of its constructor."""

from typing import Any, TypedDict

from hrclass.core.config import FitConfig
from hrclass.core.errors import InputError
from hrclass.models.own_class import OwnClass

METHODS = ("fit", "predict_proba", "get_state", "set_state")


class Settings(TypedDict):
    module: dict[str, Any]


def check(config: FitConfig) -> None:
    """Refuse a class that lacks a method, or that cannot be built with these settings."""
    own = OwnClass.of(config["model"])
    if missing := [name for name in METHODS if not callable(getattr(own.kind, name, None))]:
        raise InputError(
            "model must be a scikit-learn classifier (an instance), the class of a torch module, "
            f"or a class like hrclass.plugins.Classifier. {own.kind.__name__} lacks "
            f"{', '.join(missing)}."
        )
    own.check(config)
