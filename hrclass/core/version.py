"""The version of hrclass and of the libraries that shape its results."""

from functools import cache

__version__ = "0.1.0"

_LIBRARIES = ("numpy", "pandas", "scipy", "scikit-learn", "torch", "tslearn", "tsfel", "shap")


@cache
def library_versions() -> dict[str, str]:
    """Installed versions by name, found without importing the libraries. The result is shared."""
    from importlib.metadata import version

    return {"hrclass": __version__, **{name: version(name) for name in _LIBRARIES}}
