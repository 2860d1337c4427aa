"""Keeping each process to one core, so that `--jobs N` means N cores."""

import os

_THREAD_COUNTS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "OMP_NUM_THREADS")


def keep_to_one_core() -> None:
    """Call this before NumPy is imported, which is when its libraries start their threads."""
    for name in _THREAD_COUNTS:
        os.environ.setdefault(name, "1")
