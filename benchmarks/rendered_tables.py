"""Read rendered, degraded tables in several typefaces, and print the share of cells read exactly, by kind.

    python benchmarks/rendered_tables.py [--seed N] [--rounds N] [--wrong] [KIND ...]

Typefaces that are not installed are left out. A cell counts when it is in its place and has every
digit and sign; spaces count only in fractions.
"""

import argparse
import random
import re
import sys
import unicodedata
from collections.abc import Callable, Sequence
from pathlib import Path

import cv2
import numpy as np
from PIL import ImageFont

from kensan.scan import ScanOptions
from kensan.scan.page import read_page

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from specimen import set_table

TYPEFACES = (
    "C059-Roman.otf",
    "NimbusRoman-Bold.otf",
    "LiberationSerif-Regular.ttf",
    "P052-Roman.otf",
    "URWBookman-Light.otf",
    "LiberationSans-Regular.ttf",
    "DejaVuSerif.ttf",
)
JAPANESE_TYPEFACES = ("NotoSerifCJK-Regular.ttc", "NotoSansCJK-Regular.ttc")
ROWS, COLUMNS = 8, 3
FRACTIONS = ("1/2", "1/4", "3/4", "1/8", "3/8", "5/8", "7/8", "1/3", "3/16", "5/16", "11/16", "9/32")
WORDS = ("Height", "Latitude", "Distance", "Mean", "Error", "Weight", "Pressure", "Total", "Rainfall")
JAPANESE_WORDS = ("緯度", "経度", "距離", "標高", "平均気温", "観測値", "方位角", "水準点", "降水量", "誤差")

Maker = Callable[[random.Random], str]


def decimal(r: random.Random, places: int = 2) -> str:
    return f"{r.uniform(0, 60):.{places}f}"


def sometimes(*marks: str) -> Maker:
    return lambda r: r.choice(marks) if r.random() < 0.35 else decimal(r)


def fraction(template: str) -> Maker:
    return lambda r: r.choice(["", "1", "2", "5", "14"]) + template.format(r.choice(FRACTIONS))


# In the markup of tests/specimen.py.
CELLS: dict[str, Maker] = {
    "points": lambda r: decimal(r, r.choice([1, 2, 3])),
    "raised-points": lambda r: decimal(r, 3).replace(".", "·"),
    "faint-points": lambda r: decimal(r, r.choice([1, 2])).replace(".", r.choice(".~")),
    "faint-leading": lambda r: f"{r.choice('..~')}{r.randrange(1000):03}",
    "all-faint": lambda r: decimal(r).replace(".", "~"),
    "whole-numbers": lambda r: str(r.randrange(10 ** r.randint(1, 5))),
    "leading-points": lambda r: f"{r.choice('.·')}{r.randrange(10000):04}",
    "commas": lambda r: decimal(r).replace(".", ","),
    "groups": lambda r: f"{r.randrange(10 ** r.choice([4, 5, 7])):,}",
    "spaced-groups": lambda r: f"{r.uniform(0, 9):.3f} {r.randrange(10000):04}",
    "signs": lambda r: r.choice(["−", "+", "-", ""]) + decimal(r),
    "signs-apart": lambda r: r.choice("−+") + "\t" + decimal(r, 1),
    "angles": lambda r: f"{r.randrange(90)}° {r.randrange(60):02}′ {r.randrange(60):02}″",
    "bars": lambda r: r.choice(["1\u0304", "2\u0304", "3\u0304", "0", "1"]) + f".{r.randrange(10**5):05}",
    "stacked": fraction("{{{}}}"),
    "slanted": fraction("[{}]"),
    "dittos": sometimes('"', ",,", "”", "do."),
    "no-value": sometimes("—", "...", "–", "....", ""),
    "footnotes": lambda r: decimal(r) + r.choice(["*", "†", "‡", "", "", ""]),
}
HEADINGS: dict[str, Maker] = {
    "headings": lambda r: "\n".join(r.sample(WORDS, r.choice([1, 2]))),
    "sideways": lambda r: "<" + "\n".join(r.sample(WORDS, r.choice([1, 2]))),
    "japanese": lambda r: r.choice(JAPANESE_WORDS),
    "japanese-vertical": lambda r: "\n".join(r.choice(JAPANESE_WORDS)),
}


def installed(names: Sequence[str]) -> list[ImageFont.FreeTypeFont]:
    fonts = []
    for name in names:
        try:
            fonts.append(ImageFont.truetype(name, 40))  # 9.6 points at 300 dpi
        except OSError:
            print(f"{name} is not installed.")
    return fonts


def degraded(page: np.ndarray, r: random.Random) -> np.ndarray:
    """Blur, fade, skew and add noise, at 150 to 300 dpi."""
    scale, ink = r.choice([0.5, 0.67, 1]), r.uniform(0.45, 0.9)
    turn = cv2.getRotationMatrix2D((0, 0), r.uniform(-0.8, 0.8), 1)
    page = cv2.warpAffine(page, turn, page.shape[::-1], borderValue=255)
    page = cv2.GaussianBlur(page, (0, 0), r.uniform(0.6, 1.3))
    page = cv2.resize(page, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    noise = np.random.default_rng(r.randrange(2**32)).normal(0, r.uniform(2, 6), page.shape)
    return (235 * (1 - ink * (1 - page / 255)) + noise).clip(0, 255).astype(np.uint8)


def plain(text: str) -> str:
    """Reduce markup and readings alike to one spelling of each sign."""
    text = re.sub(r"[{\[]|(?=[¼-¾⅐-⅞])", " ", text).replace(",,", '"').replace("″", '"')
    text = unicodedata.normalize("NFKC", text).translate(str.maketrans("~·−–—”⁄", '..---"/', "<}]"))
    return re.sub(r"\.{3,}", "...", (" " if "/" in text else "").join(text.split())).removesuffix("o.")


def trial(kind: str, font: ImageFont.FreeTypeFont, r: random.Random) -> list[tuple[str, str]]:
    """Return what was set and what was read, for each cell of the kind in one table."""
    heading, cell = HEADINGS.get(kind, lambda r: r.choice(WORDS)), CELLS.get(kind, decimal)
    rows = [["No.", *(heading(r) for _ in range(COLUMNS))]]
    rows += [[str(20 + n), *(cell(r) for _ in range(COLUMNS))] for n in range(ROWS)]
    page = degraded(set_table(rows, font, ruled=r.random() < 0.6), r)
    found = [row for table in read_page(page, 1, ScanOptions()).tables for row in table.cells.to_numpy()]
    found = [list(row) for row in found if len(row) == COLUMNS + 1]
    if kind in HEADINGS:
        return [(rows[0][c], " ".join(row[c] for row in found[:-ROWS])) for c in range(1, COLUMNS + 1)]
    by_number = {row[0]: row[1:] for row in found}
    lost = ["(lost)"] * COLUMNS
    return [pair for row in rows[1:] for pair in zip(row[1:], by_number.get(row[0], lost), strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join([*CELLS, *HEADINGS]))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rounds", type=int, default=7, help="tables of each kind")
    parser.add_argument("--wrong", action="store_true", help="list the cells that were misread")
    options = parser.parse_args()
    cv2.setNumThreads(1)
    latin, japanese = installed(TYPEFACES) or [ImageFont.load_default(40)], installed(JAPANESE_TYPEFACES)
    for kind in options.kinds or [*CELLS, *HEADINGS]:
        fonts = japanese if kind.startswith("japanese") else latin
        if not fonts:
            continue
        r = random.Random(f"{kind} {options.seed}")
        tables = [trial(kind, fonts[(n + options.seed) % len(fonts)], r) for n in range(options.rounds)]
        wrong = [[pair for pair in table if plain(pair[0]) != plain(pair[1])] for table in tables]
        cells = sum(map(len, tables))
        right = cells - sum(map(len, wrong))
        print(f"{kind:18} {right:4}/{cells:<4} {right / cells:6.1%}", flush=True)
        for n, misses in enumerate(wrong):
            if options.wrong and misses:
                print(f"    table {n}:", ", ".join(f"{set_!r} as {read!r}" for set_, read in misses[:8]))


if __name__ == "__main__":
    main()
