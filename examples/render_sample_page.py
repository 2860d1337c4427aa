"""Render a few rows of the 1938 stadia table, misprint included, as a page to try the scan reader on."""

import sys
from pathlib import Path

from kensan.bundled import CORPUS
from kensan.scan.sample import render_page

SOURCE_LINES = range(2253, 2273)  # minutes 40 to 59
DEGREES = range(20, 25)


def main(path: Path) -> None:
    lines = (CORPUS / "triangulation-1938/tables/stadia.tsv").read_text(encoding="utf-8").splitlines()
    records = [line.split("\t") for line in lines[1:]]
    rows = [["Min.", *(f"{degree}°" for degree in DEGREES)]]
    for number, minute, *pairs in records:
        if number.isdigit() and int(number) in SOURCE_LINES:
            rows.append([minute, *(pair.split()[0] for pair in pairs[: len(DEGREES)])])
    render_page(rows, "Horizontal stadia coefficients, 1938 (rendered)", path)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
