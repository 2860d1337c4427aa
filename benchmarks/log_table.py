"""Time the 90,000 seven-place logarithms against a plain mpmath loop, and verify every entry.

Run with `python benchmarks/log_table.py`. It exits with 1 if an entry is wrong or the ratio is under 10.
"""

import sys
import time
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal, localcontext

import mpmath

from kensan.tables import regenerate

FIRST, LAST, PLACES = 10_000, 99_999, 7
SAMPLE_STEP = 37
RUNS = 3
LEAST_RATIO = 10


def by_kensan(places: int = PLACES, step: int = 1) -> list[str]:
    return regenerate("log", FIRST, LAST, step, places=places)["log"].tolist()


def by_mpmath() -> list[str]:
    with mpmath.workdps(20):
        return [mpmath.nstr(mpmath.log10(n), PLACES + 1, strip_zeros=False) for n in range(FIRST, LAST + 1)]


def by_decimal(places: int, step: int) -> list[str]:
    """The decimal module shares no code with NumPy or mpmath, and rounds its logarithms correctly."""
    unit = Decimal(1).scaleb(-places)
    with localcontext(prec=places + 20):
        return [str(Decimal(n).log10().quantize(unit, ROUND_HALF_UP)) for n in range(FIRST, LAST + 1, step)]


def seconds(work: Callable[[], object]) -> float:
    """Return processor time, which other work on the machine disturbs less than it does the clock."""
    began = time.process_time()
    work()
    return time.process_time() - began


def main() -> int:
    runs = [(seconds(by_kensan), seconds(by_mpmath)) for _ in range(RUNS)]
    ours, plain = map(min, zip(*runs, strict=True))
    print(
        f"kensan {ours:.3f} s, mpmath loop {plain:.3f} s: {plain / ours:.1f} times as fast (best of {RUNS})"
    )
    failed = plain / ours < LEAST_RATIO
    for places, step in ((PLACES, 1), (14, SAMPLE_STEP), (20, SAMPLE_STEP)):
        expected = by_decimal(places, step)
        wrong = sum(got != want for got, want in zip(by_kensan(places, step), expected, strict=True))
        print(f"{places} places: {wrong} of {len(expected):,} entries differ from the decimal module")
        failed |= wrong > 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
