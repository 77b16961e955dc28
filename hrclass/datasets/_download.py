"""Fetches a public data set once, into the cache."""

import logging
import os.path
import re
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import TypeVar

from hrclass.core.data_config import DataConfig
from hrclass.core.errors import InputError
from hrclass.core.files import cache_home, write_bytes
from hrclass.core.text import duration
from hrclass.core.version import __version__
from hrclass.io.discovery import given_paths

_TIMEOUT_S = 30
_WAITS_S = (1, 2, 4)  # before each further attempt
_LONGEST_WAIT_S = 300  # if a server asks for more, the user is told to come back
_USER_AGENT = f"hrclass/{__version__}"  # Zenodo has refused the default one of requests
_WRONG_HASH = "hash of downloaded file"
Item = TypeVar("Item")


def data_folder(
    settings: DataConfig, download: Callable[[str, Path], None], marker: str = ".complete"
) -> Path:
    """The path in data.path, or else the copy in the cache.

    `download(url, folder)` fills the cache. A file named `marker` records that it has succeeded.
    """
    if settings["path"] is not None:
        paths = given_paths(settings["path"])
        if len(paths) > 1 or not os.path.exists(paths[0]):  # noqa: PTH110
            raise InputError(
                f"data.path={settings['path']} is not one existing path. Name the folder of "
                f"{settings['name']}, or leave data.path out to download the data set."
            )
        return paths[0]
    folder = cache_home() / "data" / settings["name"]
    if not (folder / marker).exists():
        download(str(settings["url"]).rstrip("/") + "/", folder)
        write_bytes(folder / marker, b"")
    return folder


def fetch(
    url: str, name: str, folder: Path, sha256: str | None = None, *, optional: bool = False
) -> Path | None:
    """Download one file, unless a verified copy exists. A missing `optional` file gives None.

    Temporary failures are retried. pooch writes to a temporary name and checks the hash first,
    so no partial file is left.
    """
    import pooch

    pooch.get_logger().setLevel(logging.WARNING)
    target, waits_s = folder / name, list(_WAITS_S)
    downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_S, headers={"User-Agent": _USER_AGENT})
    while True:
        try:
            pooch.retrieve(url + name, sha256, target.name, target.parent, downloader=downloader)
            return target
        except (OSError, ValueError) as error:  # requests' errors are OSErrors
            if optional and _status(error) == 404:
                return None
            asked_s = _retry_after_s(error)
            if not (waits_s and _is_temporary(error)) or asked_s > _LONGEST_WAIT_S:
                reason = " ".join(str(error).split())[:160]
                if _WRONG_HASH in reason:
                    reason = "its checksum is not the publisher's"
                elif asked_s:
                    reason = f"the server is busy, and asks to wait {duration(asked_s)}"
                raise InputError(
                    f"Cannot download {url + name}: {reason}. Try again, which keeps the files so "
                    "far, or fetch the data set yourself and set data.path to its folder."
                ) from error
        time.sleep(max(waits_s.pop(0), asked_s))


def fetch_listed(url: str, folder: Path, *, pattern: str, title: str) -> None:
    """Fetch the files whose whole path matches `pattern`, checked against PhysioNet's checksums."""
    listing = folder / "SHA256SUMS.txt"
    fetch(url, listing.name, folder)
    text = listing.read_text(encoding="utf-8", errors="replace")
    files = re.findall(rf"^([0-9a-f]{{64}}) +\*?(?:\./)?({pattern})$", text, re.MULTILINE)
    if not files:
        listing.unlink()
        raise InputError(f"{url}{listing.name} lists no {title} records. Check data.url.")
    for sha256, name in with_progress(files, title):
        fetch(url, name, folder, sha256)


def _status(error: Exception) -> int | None:
    return getattr(getattr(error, "response", None), "status_code", None)


def _retry_after_s(error: Exception) -> float:
    """The wait that a server asks for, in seconds or until a date; 0 if it names none."""
    text = getattr(getattr(error, "response", None), "headers", {}).get("Retry-After", "").strip()
    with suppress(ValueError):
        if text.isdigit():
            return int(text)
        return max(0, parsedate_to_datetime(text).timestamp() - time.time())
    return 0


def _is_temporary(error: Exception) -> bool:
    """True for a busy server, a lost connection or a garbled file, which a retry may cure."""
    if status := _status(error):
        return status in (408, 429) or status >= 500
    if isinstance(error, ValueError):
        return _WRONG_HASH in str(error)
    return hasattr(error, "request")  # only the errors of requests have it


def with_progress(items: list[Item], name: str) -> Iterable[Item]:
    """Iterate over the items with a progress bar on standard error."""
    from tqdm import tqdm

    return tqdm(items, f"Downloading {name}", unit="file", leave=False, disable=None)
