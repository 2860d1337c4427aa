"""Tables of the kinds that old books print, each with one planted misprint, are checked with no spec."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import cycle
from pathlib import Path

import numpy as np
import pytest

from kensan.check.discovery.tables import find_table_specs
from kensan.check.specs import compare_tables, spec_from
from kensan.read import read_document

Rows = list[list[str]]
Pages = list[tuple[str, Rows]]


def sin(degrees: float) -> float:
    return math.sin(math.radians(degrees))


def sixtieths(value: float) -> list[str]:
    seconds = round(value * 3600)
    return [str(seconds // 3600), str(seconds // 60 % 60), str(seconds % 60)]


def side_by_side() -> Pages:
    body = [[t for n in (r, r + 20, r + 40) for t in (str(n), f"{n**0.5:.4f}")] for r in range(1, 21)]
    return [("", [["n", "root"] * 3, *body])]


def powers() -> Pages:
    body = [[str(n), str(n**2), str(n**3), f"{n**0.5:.4f}", f"{1 / n:.6f}"] for n in range(1, 41)]
    return [("", [["No.", "Square", "Cube", "Root", "Reciprocal"], *body])]


def argument_on_the_right() -> Pages:
    return [("", [["sine", "tangent", "deg"]] + [
        [f"{sin(d):.5f}", f"{sin(d) / sin(90 - d):.5f}", str(d)] for d in range(60, 20, -1)
    ])]  # fmt: skip


def degrees_and_minutes() -> Pages:
    body = [
        ["" if m else str(d), str(m), f"{sin(d + m / 60):.5f}"]
        for d in range(10, 16)
        for m in range(0, 60, 10)
    ]
    return [("", [["Deg.", "Min.", "Sine"], *body])]


def dittoed_degrees() -> Pages:
    return [("", [[row[0] or "do.", *row[1:]] for row in degrees_and_minutes()[0][1]])]


def degrees_only_where_they_change() -> Pages:
    _, *body = degrees_and_minutes()[0][1]
    return [("", [["Angle", "Sine"], *([f"{d}° " * bool(d) + f"{m}′", sine] for d, m, sine in body)])]


def unmarked_degrees() -> Pages:
    return [("", [[f"{d} {m}".strip(), sine] for d, m, sine in degrees_and_minutes()[0][1]])]


def dotted_angles() -> Pages:
    arcs = [[f"{n / 50:.2f}", ".".join(sixtieths(math.degrees(math.atan(n / 50))))] for n in range(1, 41)]
    return [("", [["Tangent", "Arc"], *arcs])]


def signs_only_where_they_change() -> Pages:
    def column(values: list[float], places: int) -> list[str]:
        turns = [n == 0 or values[n - 1] <= 0 < value for n, value in enumerate(values)]
        return [
            f"{v:+.{places}f}" if turn else f"{abs(v):.{places}f}"
            for v, turn in zip(values, turns, strict=True)
        ]

    cold = [float(degree) for degree in range(-30, 11)]
    body = zip(column(cold, 0), column([1.8 * degree + 32 for degree in cold], 2), strict=True)
    return [("", [["Cent.", "Fahr."], *map(list, body)])]


def chords() -> Pages:
    body = [[str(n // 2), str(n % 2 * 30), *sixtieths(120 * sin(n / 4))] for n in range(1, 61)]
    return [("", [["Arcs", "", "Chords", "", ""], *body])]


def chords_of_whole_degrees() -> Pages:
    return [
        (
            "",
            [["Arc", "Parts", "Min.", "Sec."]]
            + [[str(n), *sixtieths(120 * sin(n / 2))] for n in range(1, 61)],
        )
    ]


def logarithms(figures: Callable[[int], str], first: int = 20) -> Rows:
    return [["N", *"0123456789"]] + [
        [str(n), *(figures(10 * n + k) for k in range(10))] for n in range(first, first + 25)
    ]


def mantissa(n: int, places: int) -> str:
    return f"{math.log10(n):.{places}f}"[2:]


def mean_differences() -> Pages:
    head, *body = logarithms(lambda n: mantissa(n, 4))
    parts = [[str(round(4343 * k / (int(row[0]) + 0.5) / 100)) for k in range(1, 10)] for row in body]
    return [("", [[*head, *"123456789"], *(row + own for row, own in zip(body, parts, strict=True))])]


def starred_leading_digits() -> Pages:
    def figures(n: int) -> str:
        own, first = mantissa(n, 5), mantissa(n // 10 * 10, 5)
        if n % 10 == 0:
            return own if n == 2000 or own[:2] != mantissa(n - 10, 5)[:2] else own[2:]
        return "*" * (own[:2] != first[:2]) + own[2:]

    return [("", logarithms(figures, 200))]


def unstarred_leading_digits() -> Pages:
    return [("", [[text.lstrip("*") for text in row] for row in starred_leading_digits()[0][1]])]


def leading_digits_in_a_column() -> Pages:
    _, *body = starred_leading_digits()[0][1]
    return [
        ("", [["N", "", *"0123456789"], *([n, first[:-3], first[-3:], *rest] for n, first, *rest in body)])
    ]


def digit_groups() -> Pages:
    logs = [(n, f"{math.log10(n):.10f}") for n in range(2, 42)]
    return [("", [["N", "Logarithm", ""], *([str(n), text[:-5], text[-5:]] for n, text in logs)])]


def pages_of_a_degree() -> Pages:
    def page(d: int) -> Rows:
        logs = [
            (m, 10 + math.log10(sin(d + m / 60)), 10 + math.log10(sin(90 - d - m / 60))) for m in range(61)
        ]
        return [
            ["M.", "Sine", "Cosine", "M."],
            *([str(m), f"{s:.6f}", f"{c:.6f}", str(60 - m)] for m, s, c in logs),
        ]

    return [(f"{d} Degrees", page(d)) for d in (23, 24, 25)]


def minutes_across() -> Pages:
    minutes = range(0, 60, 10)
    body = [[f"{d}°", *(f"{sin(d + m / 60):.4f}" for m in minutes)] for d in range(25)]
    return [("", [["", *(f"{m}′" for m in minutes)], *body])]


def traverse() -> Pages:
    head = ["Dist.", *(text for d in (11, 12, 13) for text in (f"{d}°", ""))]
    body = [[str(n), *(f"{n * sin(a):.2f}" for d in (11, 12, 13) for a in (90 - d, d))] for n in range(1, 31)]
    return [("", [head, ["", *["Lat.", "Dep."] * 3], *body])]


def interest() -> Pages:
    body = [[str(n), *(f"{(1 + r / 100) ** n:.5f}" for r in (3, 4, 5, 6))] for n in range(1, 31)]
    return [("", [["Years", "3%", "4%", "5%", "6%"], *body])]


def with_differences() -> Pages:
    logs = [round(math.log10(n) * 1e5) for n in range(100, 141)]
    body = [[str(100 + n), f"{logs[n] / 1e5:.5f}", str(logs[n + 1] - logs[n])] for n in range(40)]
    return [("", [["N", "Log", "Diff."], *body])]


def uneven_sizes() -> Pages:
    sizes = [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 15, 18, 20, 24, 30, 36, 42, 48, 60]
    return [("", [["Diameter", "Circumference", "Area"]] + [
        [f"{d:g}", f"{math.pi * d:.3f}", f"{math.pi * d * d / 4:.3f}"] for d in sizes
    ])]  # fmt: skip


def counted_across_the_page() -> Pages:
    body = [[t for n in range(r, r + 3) for t in (str(n), f"{n * 0.3048:.4f}")] for r in range(1, 60, 3)]
    return [("", [["Feet", "Metres"] * 3, *body])]


def unknown_function() -> Pages:
    body = [[t for n in (r, r + 15) for t in (str(n), f"{math.lgamma(3 + n / 10):.6f}")] for r in range(15)]
    return [("", [["t", "f"] * 2, *body])]


def lying_on_its_side() -> Pages:
    return [
        (
            "",
            [
                ["Inches", *map(str, range(1, 17))],
                ["Centimetres", *(f"{n * 2.54:.2f}" for n in range(1, 17))],
            ],
        )
    ]


# Each with the row and column of the misprint on its last page, and the least number of values recomputed.
TABLES = [
    (side_by_side, 7, 3, 60),
    (powers, 17, 2, 160),
    (argument_on_the_right, 9, 1, 80),
    (degrees_and_minutes, 15, 2, 36),
    (dittoed_degrees, 15, 2, 36),
    (degrees_only_where_they_change, 15, 1, 36),
    (unmarked_degrees, 15, 1, 36),
    (dotted_angles, 15, 1, 40),
    (signs_only_where_they_change, 5, 1, 41),
    (leading_digits_in_a_column, 8, 4, 250),
    (chords, 23, 3, 60),
    (chords_of_whole_degrees, 23, 2, 60),
    (mean_differences, 8, 4, 250),
    (starred_leading_digits, 8, 4, 250),
    (unstarred_leading_digits, 8, 4, 250),
    (digit_groups, 12, 2, 40),
    (pages_of_a_degree, 30, 1, 366),
    (minutes_across, 12, 3, 150),
    (traverse, 20, 4, 180),
    (interest, 11, 2, 120),
    (with_differences, 11, 1, 79),
    (uneven_sizes, 11, 2, 40),
    (counted_across_the_page, 11, 3, 60),
    (unknown_function, 7, 3, 24),
    (lying_on_its_side, 1, 7, 16),
]


def as_markdown(rows: Rows) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]])


def as_aligned(rows: Rows) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "".join("   ".join(map(str.rjust, row, widths)) + "\n" for row in rows)


def as_csv(rows: Rows) -> str:
    return "".join(",".join(row) + "\n" for row in rows)


WRITERS = {"md": as_markdown, "txt": as_aligned, "csv": as_csv}


def checked(path: Path, pages: Pages) -> tuple[int, int, list[str]]:
    """Return the number of specs, how many values they recompute, and the cells that they accuse."""
    write = WRITERS[path.suffix[1:]]
    path.write_text("\n".join(f"{title}\n\n" * bool(title) + write(rows) for title, rows in pages), "utf-8")
    document = read_document(path)
    frames = [compare_tables(spec_from(spec, "found"), document).frame for spec in find_table_specs(document)]
    count = sum(int((frame["expected"].notna() & (frame["role"] == "value")).sum()) for frame in frames)
    accused = [
        text
        for frame in frames
        for text in frame["printed"][(frame["units_off"].abs() > 2) & frame["follows"].isna()]
    ]
    return len(frames), count, accused


@pytest.mark.parametrize(
    ("suffix", "table", "row", "column", "least"),
    [(suffix, *case) for suffix, case in zip(cycle(WRITERS), TABLES)],
)
def test_only_the_misprint_is_accused(
    tmp_path: Path, suffix: str, table: Callable[[], Pages], row: int, column: int, least: int
) -> None:
    pages = table()
    if suffix == "csv" and len(pages) > 1:
        pages = [("", [[title, "", "", ""], *rows]) for title, rows in pages[-1:]]
        row, least = row + 1, least // 3
    right = pages[-1][1][row][column]
    wrong = pages[-1][1][row][column] = right[:-2] + str((int(right[-2:-1] or 0) + 2) % 6) + right[-1]
    specs, count, accused = checked(tmp_path / f"table.{suffix}", pages)
    assert specs == 1
    assert count >= least
    assert len(accused) == 1
    assert wrong in accused[0]


def test_a_law_that_only_nearly_holds_blames_nothing(tmp_path: Path) -> None:
    """Meridional parts on the spheroid are close to a multiple of the sphere's at first, and then drift."""

    def parts(d: int) -> str:
        return f"{3437.747 * (math.atanh(sin(d)) - 0.0823 * math.atanh(0.0823 * sin(d))):.1f}"

    body = [[t for d in range(r, 72, 18) for t in (str(d), parts(d))] for r in range(18)]
    _, count, accused = checked(tmp_path / "parts.csv", [("", [["Lat.", "Parts"] * 4, *body])])
    assert count >= 60
    assert accused == []


def test_the_stadia_table_is_one_section_with_the_slips_of_its_spec(shared: Path) -> None:
    document = read_document(shared / "sources" / "triangulation-1938.txt")
    pages = [table for table in document.tables if table.lines is not None and 2040 < table.lines[0] < 2560]
    document = replace(document, tables=tuple(pages))
    (spec,) = find_table_specs(document)
    compared = compare_tables(spec_from(spec, "found"), document)
    assert (compared.frame["units_off"].abs() > 2).sum() == 79
    assert any(omission.kind == "gap" for omission in compared.omissions)


def test_observations_dates_and_money_are_left_alone(tmp_path: Path) -> None:
    chance = np.random.default_rng(1)
    years = [year for year in range(1801, 1843) if year not in (1812, 1830)]
    rows = [["No.", "Year", "Barometer", "L.", "s.", "d."]] + [
        [
            str(n),
            str(year),
            f"{chance.normal(29.9, 0.2):.2f}",
            *(str(chance.integers(top)) for top in (90, 20, 12)),
        ]
        for n, year in enumerate(years, 1)
    ]
    assert checked(tmp_path / "register.csv", [("", rows)]) == (0, 0, [])
