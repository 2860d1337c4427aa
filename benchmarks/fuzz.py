"""Feed each parser damaged files for some minutes, and keep those that crash it or take too long.

Run with `python benchmarks/fuzz.py [TARGET ...]`, on Linux or macOS. It exits with 1 if it finds one.
Add what it finds to tests/test_parsers.py.
"""

import argparse
import random
import signal
import sys
import time
import traceback
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from fuzzing import TARGETS, attempt, mutated

LONGEST_SECONDS = 60


class TooSlow(BaseException):
    pass


def give_up(*_: object) -> None:
    raise TooSlow


def fuzz(target: str, seconds: float, seed: int, keep: Path) -> int:
    chance, faults, tried, refused = random.Random(f"{target} {seed}"), set(), 0, 0
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        text, tried = mutated(TARGETS[target][1], chance), tried + 1
        signal.alarm(LONGEST_SECONDS)
        try:
            with TemporaryDirectory() as scratch:
                refused += attempt(target, text, Path(scratch)) is not None
        except (Exception, TooSlow) as error:
            own = [
                frame for frame in traceback.extract_tb(error.__traceback__) if "kensan/" in frame.filename
            ]
            place = f"{own[-1].filename.rpartition('kensan/')[2]}:{own[-1].lineno}" if own else ""
            if (fault := (type(error).__name__, place)) not in faults:
                faults.add(fault)
                (kept := keep / f"{target}-{len(faults)}.txt").write_bytes(text.encode())
                print(f"  {kept}: {' at '.join(fault)}: {str(error)[:160]}", flush=True)
        finally:
            signal.alarm(0)
    print(f"{target}: {tried:,} files, {refused:,} refused, {len(faults)} faults", flush=True)
    return len(faults)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    parser.add_argument("--seconds", type=float, default=120, help="for each target")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    signal.signal(signal.SIGALRM, give_up)
    warnings.simplefilter("error", RuntimeWarning)  # it would reach the user's terminal
    keep = Path(mkdtemp(prefix="kensan-fuzz-"))
    return int(
        sum(fuzz(each, options.seconds, options.seed, keep) for each in options.targets or TARGETS) > 0
    )


if __name__ == "__main__":
    sys.exit(main())
