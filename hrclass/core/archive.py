"""A zip of JSON and safetensors: checksummed, and unable to run code when it is read."""

import io
import json
import os
import zipfile
from typing import IO, Any

import numpy as np
import safetensors.numpy

from hrclass.core.files import write_bytes

_MANIFEST, _ARRAYS = "manifest.json", "weights.safetensors"
_MAX_BYTES = {_MANIFEST: 64 << 20, _ARRAYS: 4 << 30}
Arrays = dict[str, np.ndarray]
ArchiveFile = str | os.PathLike[str] | IO[bytes]


class ArchiveError(Exception):
    """The file is not a whole archive."""


def write_archive(path: str | os.PathLike[str], manifest: dict[str, Any], arrays: Arrays) -> None:
    """Write atomically. The same content gives the same bytes."""
    write_bytes(path, archive_bytes(json.dumps(manifest, indent=1), arrays))


def archive_bytes(manifest_json: str, arrays: Arrays) -> bytes:
    """The content of an archive file."""
    weights = safetensors.numpy.save({k: np.array(v, order="C") for k, v in arrays.items()})
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo(_MANIFEST), manifest_json)
        archive.writestr(zipfile.ZipInfo(_ARRAYS), weights)
    return file.getvalue()


def read_archive(path: ArchiveFile) -> tuple[dict[str, Any], Arrays]:
    """The manifest and the arrays."""
    manifest = read_manifest(path)
    try:
        return manifest, safetensors.numpy.load(_member(path, _ARRAYS))
    except (safetensors.SafetensorError, KeyError, ValueError) as error:
        raise ArchiveError(f"its arrays cannot be read ({error})") from error


def read_manifest(path: ArchiveFile) -> dict[str, Any]:
    """The manifest alone, so that a newer format is recognised whatever else it holds."""
    try:
        return dict(json.loads(_member(path, _MANIFEST)))
    except (ValueError, TypeError, RecursionError) as error:
        raise ArchiveError("its manifest is not a JSON object") from error


def _member(path: ArchiveFile, name: str) -> bytes:
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.getinfo(name).file_size > _MAX_BYTES[name]:
                raise ValueError(f"{name} is over {_MAX_BYTES[name] >> 20} MB")
            return archive.read(name)
    except KeyError as error:
        raise ArchiveError(f"it holds no {name}") from error
    # A damaged zip raises many unrelated types, from zipfile and from each decompressor.
    except Exception as error:
        raise ArchiveError(getattr(error, "strerror", None) or str(error)) from error


def nest(prefix: str, arrays: Arrays) -> Arrays:
    """Put arrays under a prefix, so that several sets can share an archive."""
    return {f"{prefix}/{name}": array for name, array in arrays.items()}


def unnest(prefix: str, arrays: Arrays) -> Arrays:
    """Undo `nest`."""
    start = f"{prefix}/"
    return {name.removeprefix(start): a for name, a in arrays.items() if name.startswith(start)}
