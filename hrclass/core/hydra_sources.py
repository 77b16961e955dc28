"""Where Hydra finds config files: in hrclass, in a user's folder, and in one experiment file."""

import io
import re
from pathlib import Path
from typing import Any

import yaml
from hydra.core.object_type import ObjectType
from hydra.plugins.config_source import ConfigResult, ConfigSource
from omegaconf import OmegaConf

from hrclass.core.errors import InputError
from hrclass.core.folders import INDEX
from hrclass.core.interpolation import escaped
from hrclass.core.options import (
    EXPERIMENT,
    default_options,
    is_option,
    option_names,
    plugin_option,
    read_shipped,
    shipped_folder,
)

PRIMARY = "hrclass"  # conf/config.yaml, under a name that a user's own config.yaml can extend
GIVEN_FILE = "_file"  # the option of `experiment` that stands for experiment=FILE


class ShippedSource(ConfigSource):
    """conf/, with experiments/ as the group `experiment`, and the options of plug-ins."""

    @staticmethod
    def scheme() -> str:
        return "hrclass"

    def available(self) -> bool:
        return True

    def is_group(self, config_path: str) -> bool:
        return config_path in ("", EXPERIMENT, *default_options())

    def is_config(self, config_path: str) -> bool:
        group, _, name = config_path.removesuffix(".yaml").rpartition("/")
        if not group:
            return name in (PRIMARY, "config")
        return self.is_group(group) and (_is_in_conf(group, name) or is_option(group, name))

    def load_config(self, config_path: str) -> ConfigResult:
        group, _, name = config_path.removesuffix(".yaml").rpartition("/")
        if group == EXPERIMENT:
            content = read_shipped(name, "experiments")
        elif not group or _is_in_conf(group, name):
            content = read_shipped(f"{group}/{name}" if group else "config")
        else:
            content = {"name": name, **plugin_option(group, name)}
        config = OmegaConf.create(content, flags={"allow_objects": True})
        package = "_global_" if group == EXPERIMENT else None
        return ConfigResult(self.provider, self.full_path(), config, {"package": package})

    def list(self, config_path: str, results_filter: ObjectType | None) -> list[str]:
        groups = [] if config_path else [EXPERIMENT, *default_options()]
        configs = option_names(config_path) if config_path else [PRIMARY]
        wanted = {ObjectType.GROUP: groups, ObjectType.CONFIG: configs, None: groups + configs}
        return sorted(wanted[results_filter])


class FolderSource(ConfigSource):
    """A user's config folder. Unlike Hydra's file://, its experiments need no package header."""

    @staticmethod
    def scheme() -> str:
        return "hrclass-folder"

    def available(self) -> bool:
        return True

    def locate(self, config_path: str) -> Path:
        """The file that would hold this config."""
        return Path(self.path, f"{config_path.removesuffix('.yaml')}.yaml")

    def is_group(self, config_path: str) -> bool:
        return Path(self.path, config_path).is_dir()

    def is_config(self, config_path: str) -> bool:
        return self.locate(config_path).exists()

    def load_config(self, config_path: str) -> ConfigResult:
        path = self.locate(config_path)
        try:
            data = path.read_bytes()
            is_mapping = isinstance(yaml.compose(data, yaml.SafeLoader), yaml.MappingNode)
            config: Any = OmegaConf.load(io.BytesIO(data)) if is_mapping else None
        except (yaml.YAMLError, OSError, ValueError) as error:
            raise InputError(f"Cannot use {path}: {' '.join(str(error).split())}") from error
        if not is_mapping:
            raise InputError(f"{path} must hold a mapping of settings, such as `seed: 1`.")
        if path.name == "config.yaml" and path.with_name(INDEX).is_file():
            config = OmegaConf.create(_as_stored(config, data))
        header = re.search(r"^\s*#\s*@package +(\S+)", data.decode("utf-8-sig", "replace"), re.M)
        usual = "_global_" if config_path.startswith(f"{EXPERIMENT}/") else None
        package = header[1] if header else usual
        return ConfigResult(self.provider, self.full_path(), config, {"package": package})

    def list(self, config_path: str, results_filter: ObjectType | None) -> list[str]:
        return sorted(path.stem for path in Path(self.path, config_path).glob("*.yaml"))


class FileSource(FolderSource):
    """The file of experiment=FILE, which can extend the files beside it."""

    @staticmethod
    def scheme() -> str:
        return "hrclass-file"

    def locate(self, config_path: str) -> Path:
        name = config_path.removeprefix(f"{EXPERIMENT}/").removesuffix(".yaml")
        return Path(self.path) if name == GIVEN_FILE else Path(self.path).parent / f"{name}.yaml"

    def is_config(self, config_path: str) -> bool:
        return config_path.startswith(f"{EXPERIMENT}/") and super().is_config(config_path)


def _is_in_conf(group: str, name: str) -> bool:
    return (shipped_folder("conf") / group / f"{name}.yaml").is_file()


def _as_stored(config: Any, data: bytes) -> dict[str, Any]:
    """The config of a results folder. Every key in it was accepted once, as if with a plus sign."""
    content: Any = OmegaConf.to_container(config)
    if "data" in content:  # paths and names stay as typed: the subject 1e3 is not a number
        content["data"] = escaped(yaml.safe_load(data)["data"])
    return {key if key in ("defaults", "hydra") else f"+{key}": v for key, v in content.items()}
