"""Memory and time on a rendered PDF of 200 pages of logarithms, against its first 20.

Run with `python benchmarks/volume.py`. It exits with 1 if memory grows more than 1.5 times.
"""

import argparse
import math
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
from PIL import Image

from kensan.scan.sample import render_page

MOST_GROWTH = 1.5
ROWS = 30


def write_volumes(short: Path, long: Path, pages: int) -> None:
    leaf = long.with_name("leaf.png")
    for page in range(pages):
        numbers = range(1000 + ROWS * page, 1000 + ROWS * (page + 1))
        rows = [[str(n), *(f"{math.log10(10 * n + last):.5f}" for last in range(10))] for n in numbers]
        render_page([["N", *"0123456789"], *rows], "Logarithms", leaf)
        with Image.open(leaf) as image:
            image.convert("L").save(long, append=page > 0, dpi=(300, 300), quality=85)
        if page + 1 == pages // 10:
            shutil.copyfile(long, short)


def measure(*arguments: object) -> tuple[float, int]:
    """Return the seconds, and the peak memory of the command and its workers together."""
    began, peak = time.perf_counter(), 0
    with psutil.Popen(
        [sys.executable, "-m", "kensan", *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as run:
        while run.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (run, *run.children(recursive=True))))
            time.sleep(0.05)
    if run.returncode:
        sys.exit(f"failed: {arguments}")
    return time.perf_counter() - began, peak


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=200)
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    growths = []
    with TemporaryDirectory() as scratch:
        short, long = Path(scratch, "short.pdf"), Path(scratch, "long.pdf")
        write_volumes(short, long, options.pages)
        for command in ("scan", "check"):
            out = Path(scratch, command)
            (_, small), (seconds, large), (again, _) = (
                measure(command, book, "-o", out / book.stem, "--jobs", options.jobs)
                for book in (short, long, long)
            )
            written = {file.stat().st_ino: file.stat().st_size for file in (out / "long").rglob("*")}
            growths.append(large / small)
            print(
                f"kensan {command}: {small / 1e6:.0f} MB for {options.pages // 10} pages, "
                f"{large / 1e6:.0f} MB for {options.pages}; ratio {growths[-1]:.2f}. "
                f"{seconds / options.pages:.2f} s and {sum(written.values()) / options.pages / 1e6:.2f} MB "
                f"of disk a page. Run again from the cache, {again / seconds:.0%} of the time.",
                flush=True,
            )
    return int(max(growths) > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
