"""A worker process: it takes tasks on standard input and answers on standard output."""

import os
import pickle
import signal
import sys
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread

from kensan.cores import keep_to_one_core
from kensan.workers.calls import outcome_of


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    keep_to_one_core()
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get among the answers
    requests: SimpleQueue[bytes] = SimpleQueue()
    Thread(target=_listen, args=(requests,), daemon=True).start()
    while True:
        answer = _portable(outcome_of(*pickle.loads(requests.get())))
        with suppress(BrokenPipeError):
            answers.write(answer)
            answers.flush()


def _listen(requests: SimpleQueue[bytes]) -> None:
    """Leave as soon as the parent is gone, even in the middle of a task."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _portable(outcome: object) -> bytes:
    """Some libraries' errors do not survive pickling."""
    try:
        answer = pickle.dumps(outcome)
        if isinstance(outcome, Exception):
            pickle.loads(answer)
    except Exception:
        return pickle.dumps(RuntimeError(repr(outcome)))
    return answer


if __name__ == "__main__":
    serve()
