"""The higher functions that statisticians, physicists and geodesists tabulated."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

from kensan.formula.exact import by_mpmath, check_size
from kensan.formula.function import Function

_FARTHEST = 10**15  # mpmath slows without end as an argument grows, and no table comes near this


def _by_scipy(name: str) -> Callable[[Any], Any]:
    def of_floats(x: Any) -> Any:
        from scipy import special  # slow to import, and seldom needed

        return getattr(special, name)(x)

    return of_floats


def _special(
    name: str, of_mpf: Callable[[Any], Any], digits: Callable[[float], float] = lambda x: 0
) -> Function:
    """`digits` gives about the common logarithm of the value, so that a huge one is refused unworked."""

    def of_fraction(x: Fraction) -> Fraction:
        if abs(x) > _FARTHEST:
            raise ArithmeticError
        check_size(digits(float(x)))
        return by_mpmath(of_mpf)(x)

    return Function(_by_scipy(name), of_fraction)


def _of_modular_angle(name: str, of_mpf: Callable[[Any], Any]) -> Function:
    return Function(
        lambda angle_deg: _by_scipy(name)(np.sin(np.radians(angle_deg)) ** 2),
        lambda angle_deg: by_mpmath(lambda turns: of_mpf(mpmath.sinpi(turns) ** 2))(angle_deg % 180 / 180),
    )


SPECIAL: dict[str, Function] = {
    "erf": _special("erf", mpmath.erf),
    "normal": _special("ndtr", mpmath.ncdf, lambda x: min(x, 0) ** 2 / math.log(100)),
    "gamma": _special("gamma", mpmath.gamma, lambda x: math.lgamma(x) / math.log(10)),
    "bessel_j0": _special("j0", mpmath.j0),
    "bessel_j1": _special("j1", mpmath.j1),
    "elliptic_k": _of_modular_angle("ellipk", mpmath.ellipk),
    "elliptic_e": _of_modular_angle("ellipe", mpmath.ellipe),
}
