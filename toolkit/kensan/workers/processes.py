"""Running tasks in child processes, each of which may die without harm to the others.

The standard process pool fails all its tasks when one worker dies, and runs a caller's script again.
"""

import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import islice
from queue import LifoQueue
from threading import Lock
from typing import Any

from kensan.workers.calls import Calls, Lost, Outcomes, Task

_TRIES = 2  # a worker may be killed for no fault of its task


def run_in_processes(task: Task, calls: Calls, jobs: int) -> Outcomes:
    children = [_Child() for _ in range(jobs)]
    idle: LifoQueue[_Child] = LifoQueue()
    for child in children:
        idle.put(child)

    def call(arguments: tuple[Any, ...]) -> Any:
        child = idle.get()
        try:
            return child.call(task, arguments)
        finally:
            idle.put(child)

    waiting = iter(calls)
    in_hand: dict[Future[Any], Any] = {}
    with ThreadPoolExecutor(jobs) as threads:
        try:
            while True:
                # One more than the workers, so that none waits while an outcome is filed.
                for label, arguments in islice(waiting, jobs + 1 - len(in_hand)):
                    in_hand[threads.submit(call, arguments)] = label
                if not in_hand:
                    return
                for future in wait(in_hand, return_when=FIRST_COMPLETED).done:
                    yield in_hand.pop(future), future.result()
        finally:
            for child in children:
                child.dismiss()


class _Child:
    """A worker, which starts when it is first needed and again if it dies."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._is_dismissed = False
        self._lock = Lock()

    def call(self, task: Task, arguments: tuple[Any, ...]) -> Any:
        request, status = pickle.dumps((task, arguments)), 0
        for _ in range(_TRIES):
            with self._lock:
                if self._is_dismissed:
                    break
                process = self._process = self._process or _start()
            assert process.stdin and process.stdout
            try:
                pickle.dump(request, process.stdin)
                process.stdin.flush()
                return pickle.load(process.stdout)
            except (OSError, EOFError, ValueError, pickle.UnpicklingError):
                status = self._stop()
        return Lost(_ending(status))

    def dismiss(self) -> None:
        self._is_dismissed = True
        self._stop()

    def _stop(self) -> int:
        with self._lock:
            process, self._process = self._process, None
        if process is None:
            return 0
        process.kill()
        for pipe in filter(None, (process.stdin, process.stdout)):
            with suppress(OSError):
                pipe.close()
        return process.wait()


def _start() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "kensan.workers.child"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(path or os.curdir for path in sys.path)},
        start_new_session=True,  # Ctrl-C is for the parent, which then stops its children
    )


def _ending(status: int) -> str:
    with suppress(ValueError):
        return signal.Signals(-status).name
    return f"exit status {status}"
