"""Turns running out of memory or disk space into a one-line error."""

import errno
import pickle
import re
import tempfile

from hrclass.core.errors import InputError

# torch raises RuntimeError, a library that cannot be loaded ImportError, and so on.
_NO_MEMORY = re.compile(r"allocate memory|failed to map segment|can't start new thread", re.I)


def shortage_error(error: BaseException) -> InputError | None:
    """The error to show in place of a traceback, if a shortage is what went wrong."""
    if isinstance(error, MemoryError) or _NO_MEMORY.search(str(error)):
        detail = " ".join(str(error).split())[:150]
        return InputError(
            f"The memory ran out{f' ({detail})' * bool(detail)}. Lower compute.workers, or use a "
            "computer with more memory."
        )
    full = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    # joblib hands large arrays to its workers in temporary files, and keeps only a failure's text.
    cause = str(error.__cause__) if isinstance(error, pickle.PicklingError) else ""
    if full or re.search("No space left|quota exceeded|File too large|requested and", cause):
        return InputError(
            f"The space for temporary files ran out, in {tempfile.gettempdir()} or in shared "
            "memory. Set TMPDIR and JOBLIB_TEMP_FOLDER to a folder with more room."
        )
    return None
