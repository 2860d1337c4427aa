"""Measure `kensan scan` beside Tesseract, on the pages in ../shared/scans.

Run `python benchmarks/scans.py` on a quiet Linux machine, or name parts: accuracy, speed, variants.
It exits with 1 if a target is missed.
"""

import argparse
import csv
import os
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

SHARED = Path(__file__).resolve().parents[2] / "shared"
PARTS = ("accuracy", "speed", "variants")
GROUPS = {"Fort William": 0.995, "Books after 1800": 0.98, "Napier and Briggs": 0.85}
VARIED_PAGES = ("1898-02", "french1860-p136-pipes", "soap1908-p149-soda")
SCORER = runpy.run_path(str(SHARED / "tools/score_scans.py"))

Grid = list[list[str]]
Position = tuple[int, int]


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def run(command: Sequence[object], cores: int) -> Cost:
    """Run a program on so many cores, and return the time on the clock and its peak memory."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    began = time.perf_counter()
    process = subprocess.Popen(
        [str(part) for part in command],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL if command[0] == "tesseract" else None,
        env=os.environ | {"OMP_THREAD_LIMIT": "1"},
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return Cost(time.perf_counter() - began, usage.ru_maxrss / 1024)


def scan(pages: Sequence[Path], out: Path, jobs: int, engine: str = "ppocr") -> Cost:
    return run(
        [sys.executable, "-m", "kensan", "scan", *pages, "-o", out, "-j", jobs, "--engine", engine], jobs
    )


def plain_tesseract(pages: Sequence[Path], out: Path) -> float:
    out.mkdir(exist_ok=True)
    return sum(run(["tesseract", page, out / page.stem, "--psm", 6], 1).seconds for page in pages)


def report(what: str, figure: str, met: bool, target: str) -> bool:
    print(f"{what:58} {figure:>24}   {'met' if met else 'MISSED'}: {target}", flush=True)
    return met


def share(part: int, whole: int) -> str:
    return f"{part:,}/{whole:,} = {part / whole:.2%}" if whole else "none"


def group_of(page: Path) -> str:
    if page.parent.name == "fort-william":
        return "Fort William"
    return "Books after 1800" if int(re.findall(r"\d{4}", page.stem)[0]) > 1800 else "Napier and Briggs"


def truth_of(page: Path) -> Grid:
    return SCORER["read_truth"](page.with_suffix(".csv" if group_of(page) == "Fort William" else ".tsv"))


def filled(grid: Grid) -> set[Position]:
    return {(r, c) for r, row in enumerate(grid) for c, cell in enumerate(row) if cell}


def right_cells(truth: Grid, out: Path, stem: str) -> set[Position]:
    found = map(SCORER["read_output"], out.glob(f"{stem}-p*-t*.csv"))
    return set().union(*(SCORER["right_cells"](truth, table) for table in found))


def doubtful_in(table: Path) -> set[Position]:
    with (table.parent / "cells" / table.name).open(encoding="utf-8", newline="") as file:
        cells = [cell for cell in csv.DictReader(file) if cell["doubtful"] == "True"]
    return {(int(cell["row"]) - 1, int(cell["column"]) - 1) for cell in cells}


def marked_cells(truth: Grid, table: Path) -> set[Position]:
    """Return the true cells whose place in this table is marked doubtful.

    A cell's row and column are those in which most of its right neighbours were found.
    """
    found = SCORER["read_output"](table)
    right = SCORER["right_cells"](truth, found)
    places: dict[str, list[Position]] = {}
    for r, c in filled(found):
        places.setdefault(found[r][c], []).append((r, c))
    votes = [(true, seen) for true in right for seen in places.get(truth[true[0]][true[1]], [])]
    rows, columns = (
        {
            true: seen
            for (true, seen), _ in reversed(Counter((a[axis], b[axis]) for a, b in votes).most_common())
        }
        for axis in (0, 1)
    )
    for column in reversed(range(len(truth[0]))):  # one with no right cell stands before the next
        if column not in columns and column + 1 in columns:
            before = range(max(columns[column + 1] - 2, 0), columns[column + 1])
            columns[column] = max(
                reversed(before), key=lambda c: sum(bool(row[c]) for row in found), default=-1
            )
    doubtful = doubtful_in(table)
    return {(r, c) for r, c in filled(truth) if (rows.get(r), columns.get(c)) in doubtful}


def loosely_right(truth: Grid, text: str) -> int:
    """Count digits only and ignore position, since plain Tesseract gives no cells."""
    wanted = Counter(re.sub(r"\D", "", cell) for row in truth for cell in row if cell)
    return (wanted & Counter(re.sub(r"\D", "", word) for word in re.split(r"[\s|]+", text))).total()


def misprints_of(page: Path) -> set[Position]:
    if not (listed := page.with_suffix(".errata.tsv")).exists():
        return set()
    with listed.open(encoding="utf-8") as file:
        errata = [row for row in csv.DictReader(file, delimiter="\t") if row["note"].startswith("misprint")]
    return {(int(row["row"]) - 1, int(row["column"]) - 1) for row in errata}


def tally(page: Path, work: Path) -> Counter[str]:
    truth, tables = truth_of(page), list((work / "kensan").glob(f"{page.stem}-p*-t*.csv"))
    right = right_cells(truth, work / "kensan", page.stem)
    marked = set().union(*(marked_cells(truth, table) for table in tables))
    counts = Counter(
        scored=len(filled(truth)),
        right=len(right),
        caught=len(marked - right),
        cells=sum(len(filled(SCORER["read_output"](table))) for table in tables),
        doubtful=sum(len(doubtful_in(table)) for table in tables),
        misprints=len(misprints_of(page)),
        kept=len(misprints_of(page) & right),
        tesseract=loosely_right(truth, (work / "tesseract" / f"{page.stem}.txt").read_text(encoding="utf-8")),
    )
    print(f"  {page.stem:34} {share(len(right), counts['scored']):>22}, {counts['doubtful']} doubtful")
    return counts


def accuracy(pages: Sequence[Path], work: Path, engine: str) -> Iterator[bool]:
    # The speed part may have read some of the pages already.
    if unread := [page for page in pages if not (work / "tesseract" / f"{page.stem}.txt").exists()]:
        scan(unread, work / "kensan", 2, engine)
        plain_tesseract(unread, work / "tesseract")
    groups: dict[str, Counter[str]] = {}
    for page in pages:
        groups.setdefault(group_of(page), Counter()).update(tally(page, work))
    for name, counts in groups.items():
        met = counts["right"] >= GROUPS[name] * counts["scored"]
        yield report(
            f"{name}: exact and in place",
            share(counts["right"], counts["scored"]),
            met,
            f"{GROUPS[name]:.1%}",
        )
        theirs = share(counts["tesseract"], counts["scored"])
        print(f"{'  tesseract --psm 6, digits only, anywhere':58} {theirs:>24}")
    total = sum(groups.values(), Counter())
    caught, misread, doubtful, cells = (
        total["caught"],
        total["scored"] - total["right"],
        total["doubtful"],
        total["cells"],
    )
    yield report("Misread cells marked doubtful", share(caught, misread), caught >= 0.8 * misread, "80%")
    yield report("All cells marked doubtful", share(doubtful, cells), doubtful < 0.03 * cells, "under 3%")
    kept, misprints = total["kept"], total["misprints"]
    yield report("Misprints read as printed", share(kept, misprints), kept == misprints, "all")


def speed(pages: Sequence[Path], work: Path, engine: str) -> Iterator[bool]:
    batch = [page for page in pages if group_of(page) == "Fort William"] or pages
    one = scan(batch, work / "kensan", 1, engine)
    theirs = plain_tesseract(batch, work / "tesseract")
    two = scan(batch, work / "two-jobs", 2, engine)
    print(
        f"{len(batch)} pages: one job {one.seconds:.1f} s, two {two.seconds:.1f} s, Tesseract {theirs:.1f} s"
    )
    yield report(
        "Time on one core, over Tesseract's",
        f"{one.seconds / theirs:.2f}",
        one.seconds <= theirs,
        "at most 1",
    )
    yield report("Peak memory", f"{one.megabytes:.0f} MB", one.megabytes < 1000, "under 1 GB")
    gain = one.seconds / two.seconds
    yield report("Speed of two jobs, over one", f"{gain:.2f}", gain >= 1.7, "1.7")


def savers(page: Image.Image) -> dict[str, Callable[[Path], None]]:
    shades = np.array(page)
    paper = int(np.median(shades))
    threshold = (paper + np.percentile(shades, 1)) / 2
    exif = Image.Exif()
    exif[0x0112] = 6  # "turn clockwise to view"
    return {
        "original.png": page.save,
        **{f"turned-{angle}.png": page.rotate(angle, expand=True).save for angle in (90, 180, 270)},
        **{
            f"skewed{angle:+}.png": page.rotate(angle, Image.Resampling.BICUBIC, True, fillcolor=paper).save
            for angle in (2, -3)
        },
        "negative.png": ImageOps.invert(page).save,
        "jpeg.jpg": lambda path: page.save(path, quality=90),
        "jpeg-2000.jp2": page.save,
        "group-4.tif": lambda path: Image.fromarray(shades > threshold).save(path, compression="group4"),
        "16-bit.tif": Image.fromarray(shades.astype(np.uint16) * 257).save,
        "cmyk.tif": page.convert("CMYK").save,
        "transparent.png": Image.fromarray(np.dstack([shades * 0, 255 - shades])).save,
        "exif.jpg": lambda path: page.rotate(90, expand=True).save(path, exif=exif, quality=90),
        "pdf.pdf": lambda path: page.save(path, resolution=300, quality=90),
    }


def variants(pages: Sequence[Path], work: Path, engine: str) -> Iterator[bool]:
    """A variant gives the same table if just the same true cells are right, in tables of the same shapes."""
    for page in [page for page in pages if page.stem in VARIED_PAGES] or pages[:1]:
        folder, out, truth = work / page.stem, work / f"{page.stem}-read", truth_of(page)
        folder.mkdir(exist_ok=True)
        with Image.open(page) as image:
            forms = savers(image.convert("L"))
        for name, save in forms.items():
            save(folder / name)
        scan([folder], out, 2, engine)
        stems = [Path(name).stem for name in forms]
        right = {stem: right_cells(truth, out, stem) for stem in stems}
        shapes = {
            stem: [np.shape(SCORER["read_output"](table)) for table in sorted(out.glob(f"{stem}-p*.csv"))]
            for stem in stems
        }
        differing = [
            stem for stem in stems if (right[stem], shapes[stem]) != (right["original"], shapes["original"])
        ]
        for stem in differing:
            changed = len(right[stem] ^ right["original"])
            print(f"  {stem}: {changed} scored cells differ; shape {shapes[stem]}, was {shapes['original']}")
        same = share(len(stems) - 1 - len(differing), len(stems) - 1)
        yield report(f"{page.stem}: variants with the same table", same, not differing, "all")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--only", default="", metavar="REGEX", help="just the pages whose names match")
    parser.add_argument("--engine", default="ppocr")
    asked = parser.parse_args()
    images = sorted(path for path in SHARED.glob("scans/*/*") if path.suffix in (".jpg", ".png"))
    pages = [page for page in images if re.search(asked.only, page.stem)]
    if set(asked.parts) - set(PARTS) or not pages or not shutil.which("tesseract"):
        parser.error(f"needs Tesseract, at least one page, and parts among {', '.join(PARTS)}")
    met = []
    with tempfile.TemporaryDirectory() as work:
        for part in (speed, accuracy, variants):
            if part.__name__ in (asked.parts or PARTS):
                met += part(pages, Path(work), asked.engine)
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
