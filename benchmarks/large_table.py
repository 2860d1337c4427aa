"""Check a table of 900,000 seven-place logarithms with planted errors, against the time that pandas takes.

Run with `python benchmarks/large_table.py`, on Linux or macOS. It exits with 1 if a target is missed.
`--shapes` checks the same number of values in other layouts, and `--keep DIR` keeps the files.
"""

import argparse
import csv
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from long_tables import SHAPES, Planted

MOST_RATIO, MOST_GROWTH, MOST_MEMORY, MOST_PAGE = 5, 12, 2e9, 10e6

# It prints the time of the work alone, so that Python's start and the import are not counted in its favour.
PANDAS = """
import sys, time, pandas as pd
began = time.perf_counter(), time.process_time()
table = pd.read_csv(sys.argv[1], dtype=str)
pd.DataFrame({n: table.iloc[:, n % 2] for n in range(12)}).to_csv(sys.argv[2], index=False)
print(time.perf_counter() - began[0], time.process_time() - began[1])
"""


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    processor_seconds: float
    peak_bytes: int = 0
    said: str = ""

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s ({self.processor_seconds:.1f} s of processor time)"

    def over(self, other: "Cost") -> str:
        return (
            f"{self.seconds / other.seconds:.1f} "
            f"({self.processor_seconds / other.processor_seconds:.1f} by processor time)"
        )


def run(*arguments: object) -> Cost:
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.PIPE, text=True) as child:
        said = child.stdout.read()
        _, status, used = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - began, used.ru_utime + used.ru_stime, peak, said)


def check(table: Planted) -> Cost:
    spec = ["--spec", table.spec] if table.spec else []
    return run("-m", "kensan", "check", table.path, "-o", report_of(table), *spec)


def report_of(table: Planted) -> Path:
    return table.path.with_name(f"{table.path.stem}-report")


def is_exact(table: Planted) -> bool:
    """Say whether every cell was checked, and those that are not `ok` are the planted ones, put right."""
    with (report_of(table) / "findings.csv").open(encoding="utf-8", newline="") as file:
        rows, found = 0, {}
        for row in csv.DictReader(file):
            rows += 1
            if row["verdict"] != "ok":
                found[int(row["line"]), int(row["column"])] = row["verdict"]
    slips = {place for place, verdict in found.items() if verdict == "slip"}
    print(
        f"  {len(slips & table.errors.keys()):,} of {len(table.errors):,} planted errors found, "
        f"{len(found.keys() - table.errors.keys()):,} other cells flagged, "
        f"{rows:,} of {table.cells:,} checked"
    )
    return slips == found.keys() == table.errors.keys() and rows == table.cells


def is_small(table: Planted, cost: Cost) -> bool:
    page = (report_of(table) / "index.html").stat().st_size
    print(f"  peak memory {cost.peak_bytes / 1e9:.2f} GB, index.html {page / 1e6:.1f} MB")
    return cost.peak_bytes < MOST_MEMORY and page < MOST_PAGE


def against_pandas(folder: Path, rows: int, runs: int) -> bool:
    large, small = (SHAPES["plain"](folder / f"logs-{count}", count) for count in (rows, rows // 10))
    trials = [
        (check(large), check(small), run("-c", PANDAS, large.path, folder / "twelve.csv"))
        for _ in range(runs)
    ]
    ours, tenth, whole = map(min, zip(*trials, strict=True))
    work = min(Cost(*map(float, trial[2].said.split())) for trial in trials)
    print(f"kensan check, {rows:,} rows, start-up included, best of {runs}: {ours}")
    passed = [is_exact(large), is_small(large, ours)]
    print(f"pandas, start-up included: {whole}; ratio {ours.over(whole)}")
    print(f"pandas, reading and writing alone: {work}; ratio {ours.over(work)}")
    print(f"kensan check, {rows // 10:,} rows: {tenth}; ten times the rows cost {ours.over(tenth)}")
    passed += [is_exact(small), ours.seconds <= min(MOST_RATIO * work.seconds, MOST_GROWTH * tenth.seconds)]
    return all(passed)


def in_other_shapes(folder: Path, rows: int) -> bool:
    passed, plain = [], None
    for name, make in SHAPES.items():
        table = make(folder / name, rows)
        cost = check(table)
        plain = plain or cost
        print(f"{name}: {cost}; against the plain table {cost.over(plain)}")
        passed += [is_exact(table), is_small(table, cost)]
    return all(passed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=900_000)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--shapes", action="store_true")
    parser.add_argument("--keep", type=Path, metavar="DIR")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        if options.shapes:
            return int(not in_other_shapes(folder, options.rows))
        return int(not against_pandas(folder, options.rows, options.runs))


if __name__ == "__main__":
    sys.exit(main())
