"""Running tasks on a dask.distributed cluster."""

import logging
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from importlib import metadata
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from kensan import __version__
from kensan.errors import KensanError
from kensan.workers.calls import Calls, Lost, Outcomes, Task, outcome_of

CONNECT_SECONDS = 10.0
WORKER_SECONDS = 120.0  # a cluster may start its workers only when tasks wait for them
_LOOK_SECONDS = 1.0
_TASKS_TO_A_THREAD = 2
_RESUME = "Run the command again to resume."


class _Unfit(KensanError):
    """A machine that would give other results than this one, or none."""


def run_on_cluster(task: Task, calls: Calls, address: str) -> Outcomes:
    with _connected(address) as client:
        _refuse_unfit(client)
        waiting, threads = iter(calls), _Threads(client, address)
        in_hand: dict[Any, Any] = {}
        finished: SimpleQueue[Any] = SimpleQueue()
        while True:
            room = _TASKS_TO_A_THREAD * max(threads.count(), 1) - len(in_hand)
            for label, arguments in islice(waiting, max(room, 0)):
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "Sending large graph")
                    future = client.submit(_call, __version__, task, arguments, pure=False)
                in_hand[future] = label
                future.add_done_callback(finished.put)
            if not in_hand:
                return
            with suppress(Empty):
                future = finished.get(timeout=_LOOK_SECONDS)
                yield in_hand.pop(future), _outcome(future)
                future.release()


def _call(version: str, task: Task, arguments: tuple[Any, ...]) -> Any:
    if version != __version__:  # a worker may join after the first look
        raise _Unfit(f"A worker has kensan {__version__}. Install kensan {version} there.")
    return outcome_of(task, arguments)


def _outcome(future: Any) -> Any:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker as error:
        return Lost(f"last on {error.last_worker.address}")
    except ImportError as error:
        raise _Unfit(f"A worker lacks {error.name}. Install kensan {__version__} there.") from error


class _Threads:
    """How many tasks the cluster can run at once, which changes as workers come and go."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._count, self._asked_at, self._manned_at = 0, -_LOOK_SECONDS, time.monotonic()

    def count(self) -> int:
        if (now := time.monotonic()) - self._asked_at >= _LOOK_SECONDS:
            if self._client.status != "running":
                raise ConnectionError
            self._count, self._asked_at = sum(self._client.nthreads().values()), now
            if self._count:
                self._manned_at = now
            elif now - self._manned_at > WORKER_SECONDS:
                raise KensanError(
                    f"The scheduler at {self._address} has had no worker for {WORKER_SECONDS:.0f} s. "
                    f"Start one with `dask worker {self._address}`. {_RESUME}"
                )
        return self._count


def _refuse_unfit(client: Any) -> None:
    versions = client.run(metadata.version, "kensan", on_error="return")
    try:
        versions["The scheduler"] = client.run_on_scheduler(metadata.version, "kensan")
    except ImportError as error:
        versions["The scheduler"] = error
    for machine, version in versions.items():
        if isinstance(version, ImportError) or (isinstance(version, str) and version != __version__):
            found = f"kensan {version}" if isinstance(version, str) else "no kensan"
            raise _Unfit(f"{machine} has {found}. Install kensan {__version__} there.")


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError as error:
        raise KensanError("--scheduler needs Dask. Run: pip install 'dask[distributed]'") from error

    # Dask logs a traceback for each lost connection, which is reported here in a line.
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False, name="kensan")
        except OSError as error:
            raise KensanError(
                f"No scheduler answers at {address}. Start one with `dask scheduler`, "
                "and give the address that it prints."
            ) from error
        except (ValueError, TypeError, OverflowError) as error:
            cause = f"Cannot use the address {address!r} ({error}). Write it like tcp://HOST:8786."
            raise KensanError(cause) from error
        try:
            yield client
        except Exception as error:
            is_lost = isinstance(error, OSError | CancelledError) or client.status != "running"
            if is_lost and not isinstance(error, KensanError):
                raise KensanError(f"The scheduler at {address} was lost. {_RESUME}") from error
            raise
        finally:
            with suppress(Exception):
                client.close(timeout=2)
    finally:
        logger.setLevel(level)
