"""A user's own scikit-learn classifier: an object from Python, or a class that `_target_` names."""

from collections.abc import Mapping
from typing import Any

from hrclass.core.errors import InputError
from hrclass.core.options import TARGET
from hrclass.models.user_code import import_class, keywords_for, targets

_NOT_PARAMETERS = (TARGET, "_convert_")


def is_own_classifier(settings: Mapping[str, Any]) -> bool:
    """Whether the `model` settings hold a user's scikit-learn classifier."""
    return TARGET in settings or "estimator" in settings


def own_classifier(settings: Mapping[str, Any]) -> Any:
    """A new, unfitted classifier for the `model` settings."""
    from sklearn.base import clone, is_classifier

    if TARGET in settings:
        return _from_target({key: value for key, value in settings.items() if key != "name"})
    given = settings["estimator"]
    if isinstance(given, type) or not is_classifier(given):
        raise InputError(
            f"model must be a scikit-learn classifier, such as LogisticRegression(), or a name, "
            f"such as 'svm', and not {given!r}."
        )
    return clone(given)


def _from_target(settings: Mapping[str, Any]) -> Any:
    from sklearn.base import ClassifierMixin, is_classifier
    from sklearn.model_selection import GridSearchCV, RandomizedSearchCV
    from sklearn.pipeline import Pipeline

    # Every class is checked before any is called.
    outermost, *_ = [_estimator_class(*target) for target in targets(settings, "model")]
    # A pipeline or a search is a classifier if what it holds is one.
    possible = issubclass(outermost, (ClassifierMixin, Pipeline, GridSearchCV, RandomizedSearchCV))
    classifier = _instantiate(settings, "model") if possible else None
    try:
        if possible and is_classifier(classifier):
            return classifier
    except (AttributeError, TypeError, ValueError, IndexError):
        pass  # what it holds is no estimator
    raise InputError(
        f"model._target_={settings[TARGET]} is not a classifier, and does not end in one. Name "
        "one, such as sklearn.ensemble.RandomForestClassifier."
    )


def _estimator_class(target: object, key: str) -> type:
    from sklearn.base import BaseEstimator

    found = import_class(target, key)
    if not issubclass(found, BaseEstimator):
        raise InputError(
            f"{key}={target} is not the class of a scikit-learn estimator, such as "
            f"sklearn.svm.SVC. For a torch module, use model=network model.module._target_=CLASS."
        )
    return found


def _instantiate(node: Any, key: str) -> Any:
    if isinstance(node, list):
        return [_instantiate(each, f"{key}.{at}") for at, each in enumerate(node)]
    if not isinstance(node, Mapping):
        return node
    given = {k: _instantiate(v, f"{key}.{k}") for k, v in node.items() if k not in _NOT_PARAMETERS}
    if TARGET not in node:
        return given
    kind = _estimator_class(node[TARGET], f"{key}.{TARGET}")
    for name, value in given.items():
        # joblib would unpickle whatever lies in that folder.
        if str(name).rpartition("__")[2] == "memory" and value is not None:
            raise InputError(f"{key}.{name} cannot be set. hrclass has a cache of its own.")
    nested = {name: given.pop(name) for name in list(given) if "__" in str(name)}
    keywords = keywords_for(kind, given, key, offered={})
    try:
        return kind(**keywords).set_params(**nested)
    except (TypeError, ValueError) as error:
        raise InputError(f"Cannot make the {kind.__name__} of `{key}`: {error}") from error
