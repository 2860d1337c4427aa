"""Ranges of arguments and values of parameters, read as books print them and stepped exactly."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from kensan.errors import KensanError
from kensan.limits import TABLE_COLUMNS, TABLE_ROWS, Limit
from kensan.notation import format_angle, format_number, try_parse
from kensan.tables.definitions import Argument
from kensan.tables.entries import MACHINE_LIMIT, fixed_point

Number = str | int | float | Fraction | Decimal

_MOST_CHARACTERS = 100
_PLAIN = re.compile(r"[+-]?(\d+/0*[1-9]\d*|(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?)", re.ASCII)


def read_number(given: Number, what: str, *, angle: bool = False) -> Fraction:
    """Return the exact value. A float counts as its shortest decimal, so 0.1 is a tenth."""
    text = str(given).strip()
    if len(text) > _MOST_CHARACTERS:
        raise KensanError(f"{what} is longer than {_MOST_CHARACTERS} characters.")
    if _PLAIN.fullmatch(text):
        return Fraction(text)
    printed = try_parse(text)
    if printed and (angle or printed.kind not in ("angle", "bearing")):
        return printed.value
    example = (
        "an angle. Write it like 17.5, 17°30' or 10\"" if angle else "a number. Write it like 250 or 0.05"
    )
    raise KensanError(f"Cannot read {what} {text!r} as {example}.")


def decimal_places(*values: Fraction) -> int | None:
    """Return the fewest places that write all the values exactly, or None if they never end."""
    denominator = math.lcm(*(value.denominator for value in values))
    return next((n for n in range(denominator.bit_length()) if 10**n % denominator == 0), None)


def number_text(value: Fraction) -> str:
    places = decimal_places(value)
    return str(value) if places is None else format_number(value, places, "nearest")


@dataclass(frozen=True)
class Steps:
    """Equally spaced arguments. Angles are in degrees."""

    start: Fraction
    step: Fraction
    count: int
    is_angle: bool = False

    def at(self, row: int) -> Fraction:
        return self.start + row * self.step

    def _numerators(self, denominator: int) -> np.ndarray:
        first, stride = int(self.start * denominator), int(self.step * denominator)
        is_small = max(abs(first) + abs(stride) * self.count, denominator) < MACHINE_LIMIT
        return first + stride * np.arange(self.count, dtype=np.int64 if is_small else object)

    def floats(self) -> NDArray[np.float64]:
        """Return the float nearest each argument: one division of integers, so no error builds up."""
        denominator = math.lcm(self.start.denominator, self.step.denominator)
        return (self._numerators(denominator) / denominator).astype(np.float64)

    def texts(self) -> list[str]:
        """Return the arguments in full, all to the same last place."""
        if self.is_angle and (unit := self._angle_unit()):
            return [format_angle(self.at(row), unit, "nearest") for row in range(self.count)]
        places = decimal_places(self.start, self.step)
        if places is None:
            return [str(self.at(row)) for row in range(self.count)]
        return fixed_point(self._numerators(10**places), places)

    def _angle_unit(self) -> Fraction | None:
        for parts in (1, 60):
            if decimal_places(self.start * parts, self.step * parts) == 0:
                return Fraction(1, parts)
        places = decimal_places(self.start * 3600, self.step * 3600)
        return None if places is None else Fraction(1, 3600 * 10**places)


def _steps(start: Number, stop: Number, step: Number, *, angle: bool, most: Limit) -> Steps:
    first = read_number(start, "the start", angle=angle)
    last = read_number(stop, "the end", angle=angle)
    stride = read_number(step, "the step", angle=angle)
    if stride == 0:
        raise KensanError("The step cannot be zero.")
    count = (last - first) // stride + 1
    if count < 1:
        raise KensanError(
            f"Steps of {step} never lead from {start} to {stop}. "
            "Give both ends, and a negative step to count down."
        )
    if count > most.value:
        raise KensanError(f"From {start} to {stop} in steps of {step} makes {most.refusal(count)}")
    return Steps(first, stride, count, angle)


def argument_steps(
    argument: Argument, start: Number | None, stop: Number | None, step: Number | None
) -> Steps:
    """Return the range asked for, with the table's defaults for what is left out."""
    return _steps(
        argument.start if start is None else start,
        argument.stop if stop is None else stop,
        argument.step if step is None else step,
        angle=argument.is_angle,
        most=TABLE_ROWS,
    )


def parameter_values(name: str, given: Number | Iterable[Number]) -> list[Fraction]:
    """Read one value, a list such as `3,4`, or a range such as `0.10:0.30:0.005`."""
    items = given.split(",") if isinstance(given, str) else given if isinstance(given, Iterable) else [given]
    values = []
    for item in items:
        ends = str(item).split(":")
        if len(ends) == 1:
            values.append(read_number(item, f"the parameter {name}"))
        elif len(ends) == 3:
            steps = _steps(*ends, angle=False, most=TABLE_COLUMNS)
            values.extend(map(steps.at, range(steps.count)))
        else:
            raise KensanError(f"Cannot read {name}={item}. Write a range as FROM:TO:STEP.")
        if len(values) > TABLE_COLUMNS.value:
            raise KensanError(f"The values of {name} make {TABLE_COLUMNS.refusal()}")
    if not values:
        raise KensanError(f"The parameter {name} has no value.")
    return list(dict.fromkeys(values))
