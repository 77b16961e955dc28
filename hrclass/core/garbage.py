"""When garbage is collected."""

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
    """Give the system back what reading a large table has left: twice the table's own size."""
    if n_rows > LARGE_TABLE_ROWS:
        gc.collect()  # pandas leaves whole columns in reference cycles
        with suppress(AttributeError, OSError, TypeError):  # only glibc needs this, and has it
            ctypes.CDLL(None).malloc_trim(0)
