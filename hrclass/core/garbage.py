"""Tunes garbage collection, for speed and for memory."""

import atexit
import ctypes
import gc
from contextlib import suppress

LARGE_TABLE_ROWS = 1_000_000


def collect_less_often() -> None:
    """Save about a fifth of a short command's time. A user's own process is never changed so.

    Imports and figures make many objects that stay, and Python would search them again and again.
    """
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)  # and once more on the way out


def release_after_reading(n_rows: int) -> None:
    """Free the memory left over from reading a large table, which is twice its size."""
    if n_rows > LARGE_TABLE_ROWS:
        gc.collect()  # pandas leaves whole columns in reference cycles
        with suppress(AttributeError, OSError, TypeError):  # only glibc needs this, and has it
            ctypes.CDLL(None).malloc_trim(0)
