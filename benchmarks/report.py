"""Measure the report's size, and how long it takes to build, and to open, filter and sort in Chromium.

Run with `python benchmarks/report.py`. It exits with 1 if a page exceeds 10 MB or logs an error.
"""

import shutil
import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from playwright.sync_api import Browser, sync_playwright

from kensan import api
from kensan.check.findings import as_findings
from kensan.check.result import Result, Section, Work
from kensan.document import Table
from kensan.report.write import render_report

MOST_BYTES = 10_000_000
ACTIONS = {"filter": ("cause", "one digit for another"), "search": ("q", "77"), "sort": ("sort", "size")}

# Each action starts from the whole list, and is timed until the frame that shows it has been drawn.
PAINTED = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
SET = """([name, value]) => {
  const field = document.getElementById("filters").elements[name];
  field.value = value;
  field.dispatchEvent(new Event("input", { bubbles: true }));
}"""


def table_of_logarithms(rows: int, errata: int) -> Result:
    numbers = np.arange(100_000, 100_000 + rows)
    exact = np.log10(numbers) * 1e7
    wrong = np.random.default_rng(0).choice(rows, errata, replace=False)
    off, cause = np.zeros(rows), np.full(rows, "", object)
    off[wrong], cause[wrong[::2]], cause[wrong[1::2]] = 10.0 ** (1 + wrong % 4), "8 for 7", "digits swapped"
    printed, computed = ([f"{n / 1e7:.7f}" for n in exact.round() + by] for by in (off, 0))
    names, ids = numbers.astype(str).astype(object), np.arange(1, rows + 1)
    place = {"source": "logs", "section": "logs", "table": 1, "line": ids, "row": ids, "column": 2, "id": ids}
    values = {"printed": printed, "computed": computed, "name": "n " + names, "rule": "log(n)"}
    outcome = {
        "verdict": np.where(off, "slip", "ok"),
        "cause": cause,
        "units_off": off,
        "residual": off + exact.round() - exact,
        "working": np.where(off, "log(" + names + ")", ""),
    }
    table = Table(pd.DataFrame({0: names, 1: printed}), lines=ids)
    section = Section("logs", "logs", "Logarithms", tables=(table,), rules=("log(n)",))
    return Result(as_findings(pd.DataFrame(place | values | outcome)), (Work("logs"),), (section,))


def measure(browser: Browser, name: str, result: Result, path: Path) -> bool:
    start = time.perf_counter()
    size = path.write_bytes(render_report(result).encode())
    times = {"build": time.perf_counter() - start}
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))

    def until_painted(action: Callable[..., object], *arguments: object) -> float:
        start = time.perf_counter()
        action(*arguments)
        page.evaluate(PAINTED)
        return time.perf_counter() - start

    times["open"] = until_painted(page.goto, path.as_uri())
    for action, (field, value) in ACTIONS.items():
        times[action] = until_painted(page.evaluate, SET, [field, value])
        until_painted(page.evaluate, SET, [field, ""])
    page.close()
    print(f"{name}: {size / 1e6:.1f} MB", *(f"{what} {took:.2f} s" for what, took in times.items()), sep=", ")
    return size <= MOST_BYTES and not errors


def main() -> int:
    cases: dict[str, Callable[[], Result]] = {
        "corpus": api.check,
        "10,000 errata in 90,000 rows": lambda: table_of_logarithms(90_000, 10_000),
        "1,000 errata in 900,000 rows": lambda: table_of_logarithms(900_000, 1_000),
        "50,000 errata in 900,000 rows": lambda: table_of_logarithms(900_000, 50_000),
    }
    with sync_playwright() as playwright, TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        path = Path(folder) / "index.html"
        passed = [measure(browser, name, make(), path) for name, make in cases.items()]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
