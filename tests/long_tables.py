"""Long tables with planted errors, for a test and a benchmark.

The values are worked out in whole numbers, so they share nothing with the floats that kensan checks by.
"""

import random
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import partial
from pathlib import Path

ONE = 10**40
PI = 31415926535897932384626433832795028841972
SPEC = 'rows = "n"\nformula = "log(n)"\n'


@dataclass(frozen=True)
class Planted:
    path: Path
    errors: dict[tuple[int, int], str]  # the right text, by line and column
    cells: int
    spec: Path | None = None


def seven_places(number):
    units = (number + ONE // 10**7 // 2) // (ONE // 10**7)
    return f"{units // 10**7}.{units % 10**7:07}"


def logarithms(first, count, shift=0):
    """Step from each logarithm to the next by ln((n + 1) / n) = 2 artanh(1 / (2n + 1))."""
    with localcontext(prec=50):
        natural, ten = (int(Decimal(number).ln() * ONE) for number in (first, 10))
    for number in range(first, first + count):
        yield seven_places(natural * ONE // ten - shift * ONE + 10**9)  # a hair up, for the exact powers
        odd, power = 1, 2 * ONE // (2 * number + 1)
        while power:
            natural += power // odd
            odd, power = odd + 2, power // (2 * number + 1) ** 2


def sines(count):
    """Turn by a ten-thousandth of a degree at a time."""
    step = PI // 1_800_000
    twice_cosine = 2 * ONE - step**2 // ONE + step**4 // ONE**3 // 12 - step**6 // ONE**5 // 360
    sine, following = 0, step - step**3 // ONE**2 // 6 + step**5 // ONE**4 // 120
    for _ in range(count):
        yield seven_places(sine)
        sine, following = following, following * twice_cosine // ONE - sine


def misprinted(text, other, chance):
    """Return the text with a slip of one of five kinds. `other` belongs to the next row."""
    while True:
        at = chance.randrange(len(text) - 6, len(text) - 1)
        wrong = chance.choice(
            [
                text[:at] + chance.choice("0123456789") + text[at + 1 :],
                text[:at] + text[at + 1] + text[at] + text[at + 2 :],
                text[:at] + text[at] + text[at:],
                text[0] + text[2] + "." + text[3:] if text[1] == "." else text,
                other,
            ]
        )
        if abs(Decimal(wrong) - Decimal(text)).scaleb(-Decimal(text).as_tuple().exponent) > 3:
            return wrong


def plant(rows, count, seed=0):
    """Spoil values that are not neighbours, and one argument in place of every twentieth of them."""
    chance, errors = random.Random(seed), {}
    for number, row in enumerate(chance.sample(range(10, len(rows) - 10, 8), count)):
        cells = rows[row]
        column = chance.randrange(1, len(cells)) if number % 20 else 0
        errors[row + 1, column + 1] = right = cells[column]
        if column:
            cells[column] = misprinted(right, rows[row + 1][column], chance)
        else:
            cells[0] = right[:-1] + str((int(right[-1]) + 5) % 10)
    return errors


def written(rows, stem, errors=200, aligned=False, spec=""):
    planted = plant(rows, min(errors, len(rows) // 10))
    path = stem.with_suffix(".txt" if aligned else ".csv")
    lines = ("".join(f"{cell:<14}" for cell in row).rstrip() if aligned else ",".join(row) for row in rows)
    path.write_text("\n".join(lines) + "\n")
    if spec:
        stem.with_suffix(".toml").write_text(spec)
    cells = sum(map(len, rows[1:])) + sum(heading.isdigit() for heading in rows[0])
    return Planted(path, planted, cells, stem.with_suffix(".toml") if spec else None)


def one_way(headings, arguments, values):
    return [headings, *map(list, zip(map(str, arguments), values, strict=True))]


def plain(stem, count, first=100_000, **options):
    rows = one_way(["N", "log N"], range(first, first + count), logarithms(first, count))
    return written(rows, stem, **options)


def mantissas(stem, count):
    values = (text[2:] for text in logarithms(100_000, count))
    return written(one_way(["N", "log"], range(100_000, 100_000 + count), values), stem)


def decimal_arguments(stem, count):
    arguments = (f"{n // 10**5}.{n % 10**5:05}" for n in range(100_000, 100_000 + count))
    return written(one_way(["x", "log x"], arguments, logarithms(100_000, count, shift=5)), stem)


def ten_columns(stem, count):
    values = list(logarithms(100_000, count))
    rows = [[str(10_000 + row), *values[10 * row : 10 * row + 10]] for row in range(count // 10)]
    return written([["N", *"0123456789"], *rows], stem)


def sine_table(stem, count):
    arguments = (f"{n // 10**4}.{n % 10**4:04}" for n in range(count))
    return written(one_way(["degrees", "sine"], arguments, sines(count)), stem)


SHAPES = {
    "plain": plain,
    "with-spec": partial(plain, spec=SPEC),
    "from-one": partial(plain, first=1),
    "decimal-arguments": decimal_arguments,
    "mantissas": mantissas,
    "ten-columns": ten_columns,
    "sines": sine_table,
    "aligned-text": partial(plain, aligned=True),
    "many-errors": partial(plain, errors=10_000),
}
