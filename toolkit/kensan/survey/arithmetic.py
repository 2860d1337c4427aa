"""Computing as it was done from printed tables: look-up, proportional parts and antilogarithms.

Results are Decimals that hold just the digits a computer of the period would have written down.
Logarithms are plain signed numbers; `kensan.notation.format_log` adds the 10 or the bar.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

import mpmath

from kensan.notation.rounding import Real, exactly, round_to_units
from kensan.survey.angles import ARCSEC_PER_DEG
from kensan.survey.errors import SurveyError
from kensan.survey.triangulation import side_m

Ratio = Literal["sin", "cos", "tan", "cot"]
_GUARD_DIGITS = 25
# A float cannot hold 47°12′30″, so angles are put back on this grid before ties are judged.
_ANGLE_GRID_ARCSEC = Fraction(1, 10**6)


@dataclass(frozen=True)
class LookUp:
    """The working of one look-up. `difference` and `part` count units of the table's last place."""

    argument: Fraction  # the tabulated argument at or below the one wanted
    entry: Decimal
    difference: int  # from this entry to the next
    part: int  # the proportional part
    value: Decimal


@dataclass(frozen=True)
class Antilog:
    """The working of one antilogarithm. `remainder` and `difference` count units of the last place."""

    argument: Decimal  # the tabulated number whose logarithm is at or below the one given
    entry: Decimal
    remainder: int
    difference: int
    value: Decimal


@dataclass(frozen=True)
class SideThreeWays:
    exact_m: float
    by_sines_m: Decimal
    by_logs_m: Decimal


def _decimal(units: int, places: int) -> Decimal:
    return Decimal(f"{units}e{-places}")


def _rounded(value: Real, places: int) -> Decimal:
    return _decimal(round_to_units(value, Fraction(10) ** -places), places)


def _entry_units(function: Callable[[Any], Any], argument: Fraction, places: int) -> int:
    with mpmath.workdps(places + _GUARD_DIGITS):
        value = function(mpmath.mpf(argument.numerator) / argument.denominator)
        if not mpmath.isfinite(value):
            raise SurveyError(f"The table has no entry at {float(argument):g}, so it cannot be read there.")
        return int(mpmath.nint(value * 10**places))


def look_up(function: Callable[[Any], Any], argument: Real, *, step: Real, places: int) -> LookUp:
    """Interpolate in a table of `function`, which takes and returns mpmath numbers."""
    interval = exactly(step)
    if interval <= 0 or places < 1:
        raise SurveyError("A table needs a step above zero and at least one place.")
    row, beyond = divmod(exactly(argument), interval)
    entry = _entry_units(function, row * interval, places)
    try:
        difference = _entry_units(function, (row + 1) * interval, places) - entry
    except SurveyError:
        if beyond:
            raise
        difference = 0  # The last entry before a pole can still be read as it stands.
    part = round_to_units(difference * beyond / interval)
    return LookUp(row * interval, _decimal(entry, places), difference, part, _decimal(entry + part, places))


def _ratio(name: Ratio, angle_deg: Any) -> Any:
    sine, cosine = mpmath.sinpi(angle_deg / 180), mpmath.cospi(angle_deg / 180)
    above, below = {"sin": (sine, 1), "cos": (cosine, 1), "tan": (sine, cosine), "cot": (cosine, sine)}[name]
    return above / below if below else mpmath.inf


def _acute_deg(angle_deg: Real) -> Fraction:
    grid_deg = _ANGLE_GRID_ARCSEC / ARCSEC_PER_DEG
    half_turn_deg = round_to_units(angle_deg, grid_deg) * grid_deg % 180
    return min(half_turn_deg, 180 - half_turn_deg)


def natural(ratio: Ratio, angle_deg: Real, *, places: int = 7, step_arcsec: Real = 60) -> LookUp:
    """Look up a sine, cosine, tangent or cotangent. Like the table, this gives its size and not its sign."""
    step_deg = exactly(step_arcsec) / ARCSEC_PER_DEG
    return look_up(lambda at: _ratio(ratio, at), _acute_deg(angle_deg), step=step_deg, places=places)


def log_ratio(ratio: Ratio, angle_deg: Real, *, places: int = 7, step_arcsec: Real = 60) -> LookUp:
    """Look up the logarithm of the size of a sine, cosine, tangent or cotangent."""
    step_deg = exactly(step_arcsec) / ARCSEC_PER_DEG
    return look_up(
        lambda at: mpmath.log10(abs(_ratio(ratio, at))), _acute_deg(angle_deg), step=step_deg, places=places
    )


def _argument_digits(places: int, digits: int | None) -> int:
    """Seven-place tables list five-figure numbers, five-place ones four, and four-place ones three."""
    return digits or (places + 3) // 2


def log_number(number: Real, *, places: int = 7, digits: int | None = None) -> LookUp:
    """Look up a logarithm in a table that lists numbers of `digits` figures."""
    value = exactly(number)
    if value <= 0:
        raise SurveyError(f"{number} has no logarithm.")
    characteristic = len(str(value.numerator)) - len(str(value.denominator))
    characteristic -= value < Fraction(10) ** characteristic
    step = Fraction(10) ** (characteristic + 1 - _argument_digits(places, digits))
    return look_up(mpmath.log10, value, step=step, places=places)


def antilog(logarithm: Real, *, places: int = 7, digits: int | None = None, extra_digits: int = 2) -> Antilog:
    """Read the table of logarithms backwards, finding `extra_digits` more figures by proportion."""
    wanted = round_to_units(logarithm, Fraction(1, 10**places))
    decimals = _argument_digits(places, digits) - 1 - wanted // 10**places
    step = Fraction(10) ** -decimals

    def entry_at(row: int) -> int:
        return _entry_units(mpmath.log10, row * step, places)

    with mpmath.workdps(places + _GUARD_DIGITS):
        row = int(mpmath.power(10, mpmath.mpf(wanted) / 10**places + decimals))
    while entry_at(row + 1) <= wanted:  # The next entry may have been rounded down to the one wanted.
        row += 1
    entry = entry_at(row)
    remainder, difference = wanted - entry, entry_at(row + 1) - entry
    value = _rounded((row + Fraction(remainder, difference)) * step, decimals + extra_digits)
    return Antilog(_decimal(row, decimals), _decimal(entry, places), remainder, difference, value)


def chain_three_ways(
    base_m: float, triangles_deg: Iterable[tuple[float, float]], *, places: int = 7
) -> tuple[SideThreeWays, ...]:
    """Work `triangulation.side_chain_m` exactly, by natural sines and by logarithms.

    Each route carries its own result on: the quotient to `places` decimals, or the logarithm itself.
    """
    exact_m, by_sines_m = float(base_m), exactly(base_m)
    logarithm = log_number(base_m, places=places).value
    sides = []
    for angles_deg in triangles_deg:
        exact_m = side_m(exact_m, *angles_deg)
        log_known, log_wanted = (log_ratio("sin", angle, places=places).value for angle in angles_deg)
        logarithm += log_wanted - log_known
        known, wanted = (exactly(natural("sin", angle, places=places).value) for angle in angles_deg)
        if not known:
            raise SurveyError(f"The sine of {angles_deg[0]:g}° is zero to {places} places.")
        quotient_m = _rounded(by_sines_m * wanted / known, places)
        by_sines_m = exactly(quotient_m)
        sides.append(SideThreeWays(exact_m, quotient_m, antilog(logarithm, places=places).value))
    return tuple(sides)


def side_three_ways(
    known_m: float, opposite_known_deg: float, opposite_wanted_deg: float, *, places: int = 7
) -> SideThreeWays:
    """Work `triangulation.side_m` exactly, by natural sines and by logarithms."""
    return chain_three_ways(known_m, [(opposite_known_deg, opposite_wanted_deg)], places=places)[0]
