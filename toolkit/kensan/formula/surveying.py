"""The survey library's scalar functions, as formulas call them. They are worked in floats."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial
from inspect import Parameter, signature
from typing import Any, get_args

import numpy as np

from kensan.formula.function import Function
from kensan.formula.tree import FormulaError
from kensan.survey import (
    angles,
    arithmetic,
    bearings,
    coordinates,
    heights,
    magnetism,
    polaris,
    slopes,
    sphere,
    stadia,
    traverse,
    triangulation,
    units,
)
from kensan.survey.ellipsoid import BESSEL
from kensan.survey.errors import SurveyError

_MOST_PLACES = 14  # a float carries no more
_LARGEST_LOGARITHM = 300


def _scalar(compute: Callable[..., Any]) -> Function:
    """Offer a function's positional arguments. A refusal is NaN in arrays, and otherwise an error."""
    parameters = [p for p in signature(compute).parameters.values() if p.kind is not Parameter.KEYWORD_ONLY]

    def or_nan(*values: float) -> float:
        try:
            return float(compute(*map(float, values))) if all(map(math.isfinite, values)) else math.nan
        except (ArithmeticError, ValueError):
            return math.nan

    def exact(*values: Fraction) -> Fraction:
        try:
            # Fifteen digits drop the binary noise, so that a decimal tie stays a tie.
            return Fraction(f"{float(compute(*map(float, values))):.15g}")
        except SurveyError as error:
            raise FormulaError(str(error)) from error

    required = sum(parameter.default is Parameter.empty for parameter in parameters)
    return Function(np.vectorize(or_nan, otypes=[np.float64]), exact, required, len(parameters))


def _places(places: float) -> int:
    if places not in range(1, _MOST_PLACES + 1):
        raise SurveyError(f"A table has a whole number of places from 1 to {_MOST_PLACES}, not {places:g}.")
    return int(places)


def _table_ratio(look_up: Callable[..., arithmetic.LookUp], ratio: str) -> Callable[..., float]:
    # The diagnosis works a formula many times over, and a look-up goes through mpmath.
    @lru_cache(maxsize=1 << 12)
    def value(angle_deg: float, places: float = 7, step_arcsec: float = 60) -> float:
        return float(look_up(ratio, angle_deg, places=_places(places), step_arcsec=step_arcsec).value)

    return value


def _table_log(number: float, places: float = 7) -> float:
    return float(arithmetic.log_number(number, places=_places(places)).value)


def _table_antilog(logarithm: float, places: float = 7) -> float:
    if abs(logarithm) > _LARGEST_LOGARITHM:
        raise SurveyError(f"The antilogarithm of {logarithm:g} is out of range.")
    return float(arithmetic.antilog(logarithm, places=_places(places)).value)


_RATIOS = get_args(arithmetic.Ratio)
_SCALARS: dict[str, Callable[..., Any]] = {
    **{f"table_{ratio}": _table_ratio(arithmetic.natural, ratio) for ratio in _RATIOS},
    **{f"table_log_{ratio}": _table_ratio(arithmetic.log_ratio, ratio) for ratio in _RATIOS},
    "table_log": _table_log,
    "table_antilog": _table_antilog,
    "sine_rule": triangulation.side_m,
    "precision_ratio": triangulation.precision_ratio,
    "wrap_azimuth": angles.wrap_azimuth_deg,
    "wrap_signed": angles.wrap_signed_deg,
    "back_azimuth": bearings.back_azimuth_deg,
    "bearing_angle": lambda azimuth: bearings.to_bearing(azimuth).angle_deg,
    "next_azimuth": lambda azimuth, angle: bearings.azimuths_from_angles_deg(azimuth, [angle])[-1],
    "azimuth": lambda east, north: coordinates.inverse((0, 0), (east, north)).azimuth_deg,
    "departure": lambda distance, azimuth: traverse.leg(distance, azimuth).east_m,
    "latitude": lambda distance, azimuth: traverse.leg(distance, azimuth).north_m,
    "stadia_distance": stadia.horizontal_distance_m,
    "stadia_rise": stadia.rise_m,
    "subtense_distance": stadia.subtense_distance_m,
    "slope_to_horizontal": slopes.horizontal_distance_m,
    "curvature": heights.curvature_m,
    "curvature_refraction": heights.curvature_and_refraction_m,
    "orthometric_correction": heights.orthometric_correction_m,
    "dynamic_correction": heights.dynamic_correction_m,
    "meridian_radius": BESSEL.meridian_radius_m,
    "prime_vertical_radius": BESSEL.prime_vertical_radius_m,
    "gaussian_radius": BESSEL.gaussian_radius_m,
    "meridian_arc": BESSEL.meridian_arc_m,
    "reduced_latitude": BESSEL.reduced_latitude_deg,
    "geocentric_latitude": BESSEL.geocentric_latitude_deg,
    "convergence": sphere.convergence_deg,
    "spherical_excess": lambda a, b, included, radius=sphere.EARTH_RADIUS_M: (
        sphere.spherical_excess_arcsec(a, b, included, radius) / angles.ARCSEC_PER_DEG
    ),
    "declination_1913": magnetism.japan_1913_declination_west_deg,
    "elongation_azimuth": lambda latitude, star: polaris.elongation(latitude, star).east_azimuth_deg,
    "elongation_hour_angle": lambda latitude, star: polaris.elongation(latitude, star).hour_angle_deg,
    **{
        f"{source}_to_{target}": partial(convert, from_unit=source, to_unit=target)
        for convert, metric, names in (
            (units.convert_length, "m", ("shaku", "ken", "cho", "ri")),
            (units.convert_area, "m2", ("tsubo", "ri2")),
        )
        for name in names
        for source, target in ((name, metric), (metric, name))
    },
}

SURVEYING = {name: _scalar(compute) for name, compute in _SCALARS.items()}
