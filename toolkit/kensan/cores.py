"""Running tasks on several cores, one to a job, so that `--jobs N` means N cores."""

import os
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor, as_completed
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

Outcome = TypeVar("Outcome")

_THREAD_COUNTS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "OMP_NUM_THREADS")


def keep_to_one_core() -> None:
    """Call this before NumPy is imported, which is when its libraries start their threads."""
    for name in _THREAD_COUNTS:
        os.environ.setdefault(name, "1")


def run_tasks(
    task: Callable[..., Outcome], arguments: Sequence[tuple[Any, ...]], jobs: int
) -> Generator[tuple[int, Future[Outcome]], None, None]:
    """Yield each task's index and outcome as it finishes. Closing the generator drops those not begun."""
    workers = min(jobs, len(arguments))
    if workers <= 1:
        for index, given in enumerate(arguments):
            yield index, _run_here(task, given)
        return
    pool = ProcessPoolExecutor(workers, get_context(_start_method()), initializer=keep_to_one_core)
    try:
        indices = {pool.submit(task, *given): index for index, given in enumerate(arguments)}
        for outcome in as_completed(indices):
            yield indices[outcome], outcome
    finally:
        pool.shutdown(cancel_futures=True)


def _run_here(task: Callable[..., Outcome], given: tuple[Any, ...]) -> Future[Outcome]:
    outcome: Future[Outcome] = Future()
    try:
        outcome.set_result(task(*given))
    except Exception as error:
        outcome.set_exception(error)
    return outcome


def _start_method() -> str:
    """Forking spares each worker its imports, but is safe only where Linux shows a single thread."""
    return "fork" if len(list(Path("/proc/self/task").glob("*"))) == 1 else "spawn"
