"""The functions that a table may hold, and the ways in which its arguments may enter them.

A function is written over `t`. A form gives `t` from the arguments `x` and `y`, and may sweep a constant `k`.
A cost is in bits: how much less likely the choice is than the plainest one.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Function:
    text: str
    name: str
    cost: float = 0
    logarithmic: bool = False  # a whole number may be added to it, or dropped


@dataclass(frozen=True)
class Form:
    text: str
    remark: str = ""
    cost: float = 0
    sweep: tuple[float, ...] = (0,)


@dataclass(frozen=True)
class Family:
    """Every function of every form, times every factor."""

    functions: tuple[Function, ...]
    forms: tuple[Form, ...]
    factors: tuple[Function, ...] = (Function("1", ""),)  # over `y`
    fitted: bool = True  # whether it may have any scale, or only a usual one
    within: tuple[float, float] | None = None  # where most of `x` must lie, if it counts from a page's degree


LINEAR = Function("t", "a linear function", -4)
_POWERS = (
    LINEAR,
    Function("t^2", "squares", -2),
    Function("t^3", "cubes"),
    Function("sqrt(t)", "square roots", -1),
    Function("1 / t", "reciprocals", -1),
    Function("cbrt(t)", "cube roots"),
)
_ALGEBRAIC = (
    *_POWERS,
    Function("t^4", "fourth powers", 2),
    Function("t^5", "fifth powers", 2),
    Function("t^1.5", "three-halves powers", 2),
    Function("t^2.5", "five-halves powers", 3),
    Function("cbrt(t)^2", "two-thirds powers", 3),
    Function("t^0.25", "fourth roots", 3),
    Function("t^0.2", "fifth roots", 3),
    Function("1 / t^2", "reciprocals of squares", 2),
    Function("1 / sqrt(t)", "reciprocals of square roots", 2),
    Function("t * (t + 1) / 2", "triangular numbers", 3),
    Function("floor(t^2 / 4)", "quarter squares", 3),
)
# Multiples of the above, and so tried only as they stand.
_MULTIPLES = (
    Function("pi * t", "circumferences of circles", 1),
    Function("pi * t^2 / 4", "areas of circles", 1),
    Function("pi * t^3 / 6", "volumes of spheres", 2),
    Function("sqrt(10 * t)", "square roots of ten times the number", 2),
    Function("cbrt(10 * t)", "cube roots of ten times the number", 3),
    Function("cbrt(100 * t)", "cube roots of a hundred times the number", 3),
)
_TRANSCENDENTAL = (
    Function("log(t)", "common logarithms", -2, True),
    Function("mod(log(t), 1)", "mantissas of common logarithms", 0, True),
    Function("ln(t)", "natural logarithms"),
    Function("log(10800 / t)", "proportional logarithms", 3, True),
    Function("log(3600 / t)", "logistic logarithms", 3, True),
    Function("ln(t) / ln(2)", "binary logarithms", 3),
)
_OF_SMALL_NUMBERS = (
    Function("antilog(t)", "antilogarithms"),
    Function("exp(t)", "exponentials"),
    Function("exp(-t)", "negative exponentials"),
    Function("2^t", "powers of two", 2),
    Function("exp(-t^2)", "the Gaussian function", 3),
    Function("exp(-t^2 / 2) / sqrt(2 * pi)", "ordinates of the normal curve", 3),
    Function("sinh(t)", "hyperbolic sines", 1),
    Function("cosh(t)", "hyperbolic cosines", 1),
    Function("tanh(t)", "hyperbolic tangents", 1),
    Function("1 / tanh(t)", "hyperbolic cotangents", 3),
    Function("log(sinh(t))", "logarithms of hyperbolic sines", 3, True),
    Function("log(cosh(t))", "logarithms of hyperbolic cosines", 3, True),
    Function("log(tanh(t))", "logarithms of hyperbolic tangents", 3, True),
    Function("sqrt(1 + t^2)", "secants of a slope", 2),
    Function("1 / sqrt(1 + t^2)", "cosines of a slope", 2),
    Function("t / sqrt(1 + t^2)", "sines of a slope", 3),
    Function("sqrt(1 - t^2)", "ordinates of a circle", 3),
    Function("asin(t)", "inverse sines", 2),
    Function("acos(t)", "inverse cosines", 2),
    Function("atan(t)", "inverse tangents", 2),
    Function("radians(asin(t))", "inverse sines in radians", 3),
    Function("radians(acos(t))", "inverse cosines in radians", 3),
    Function("radians(atan(t))", "inverse tangents in radians", 3),
)
_HIGHER = (
    Function("erf(t)", "the error function", 2),
    Function("normal(t)", "areas under the normal curve", 2),
    Function("normal(t) - 0.5", "areas under the normal curve, from its middle", 2),
    Function("2 * normal(t) - 1", "areas under the normal curve, on both sides of its middle", 3),
    Function("normal(-t)", "tails of the normal curve", 3),
    Function("gamma(t)", "the gamma function", 3),
    Function("gamma(t + 1)", "factorials", 3),
    Function("log(gamma(t))", "logarithms of the gamma function", 3, True),
    Function("log(gamma(t + 1))", "logarithms of factorials", 3, True),
    Function("bessel_j0(t)", "Bessel's function of order 0", 3),
    Function("bessel_j1(t)", "Bessel's function of order 1", 3),
)
_ELLIPTIC = (
    Function("elliptic_k(t)", "complete elliptic integrals of the first kind", 3),
    Function("elliptic_e(t)", "complete elliptic integrals of the second kind", 3),
    Function("log(elliptic_k(t))", "logarithms of complete elliptic integrals of the first kind", 4, True),
    Function("log(elliptic_e(t))", "logarithms of complete elliptic integrals of the second kind", 4, True),
)
_RATIOS = {
    "sin": "sines",
    "cos": "cosines",
    "tan": "tangents",
    "cot": "cotangents",
    "sec": "secants",
    "csc": "cosecants",
}
_NATURAL = tuple(Function(f"{ratio}(t)", f"natural {name}") for ratio, name in _RATIOS.items())
_LOGARITHMIC = tuple(
    Function(f"log({ratio}(t))", f"logarithmic {name}", 0, True) for ratio, name in _RATIOS.items()
)
_STADIA = (
    Function("cos(t)^2", "squares of cosines (stadia distances)", 1),
    Function("sin(t) * cos(t)", "sines times cosines (stadia heights)", 1),
)
_CIRCULAR = (
    *_NATURAL,
    *_LOGARITHMIC,
    *_STADIA,
    Function("1 - cos(t)", "versed sines", 2),
    Function("2 * sin(t / 2)", "chords", 2),
    Function("-ln(sin(t))", "Napier's logarithms of sines", 3),
    Function("-ln(cos(t))", "Napier's logarithms of cosines", 3),
    Function("-ln(tan(t))", "Napier's logarithms of tangents", 3),
)
_RARER_CIRCULAR = (
    Function("sin(t)^2", "squares of sines", 2),
    Function("mod(log(tan(t)), 10)", "logarithmic tangents, with 10 added to those below zero", 2),
    Function("mod(log(cot(t)), 10)", "logarithmic cotangents, with 10 added to those below zero", 2),
    *(
        Function(f"mod(log({ratio}(t)), 1)", f"mantissas of logarithmic {_RATIOS[ratio]}", 3)
        for ratio in ("sin", "cos", "tan", "cot")
    ),
    Function("sin(t / 2)^2", "haversines", 3),
    Function("1 - sin(t)", "coversed sines", 4),
    Function("sec(t) - 1", "external secants", 3),
    Function("tan(t / 2)", "tangents of half the angle", 3),
    Function("sec(t / 2) - 1", "external secants of half the angle", 4),
    Function("1 - cos(t / 2)", "heights of arcs", 4),
    Function("csc(t / 2)", "cosecants of half the angle (radii of curves)", 4),
    Function("tan(45 - t / 2)", "polar stereographic radii", 4),
    Function("log(1 - cos(t))", "logarithmic versed sines", 3, True),
    Function("log(sin(t / 2)^2)", "logarithmic haversines", 3, True),
    Function("ln(tan(45 + t / 2))", "Mercator ordinates", 2),
    Function("60 * degrees(ln(tan(45 + t / 2)))", "meridional parts", 3),
)
_INTEREST = (
    Function("(1 + t)^x", "compound interest"),
    Function("1 / (1 + t)^x", "present values"),
    Function("((1 + t)^x - 1) / t", "amounts of an annuity"),
    Function("(1 - 1 / (1 + t)^x) / t", "present values of an annuity"),
    Function("t / (1 - 1 / (1 + t)^x)", "annuities that a sum will buy", 1),
    Function("t / ((1 + t)^x - 1)", "sinking funds", 1),
)
_OF_TWO_ANGLES = (
    Function("2 * cos(x) * sin(t) / (1 + cos(x) * cos(t))", "stereographic abscissas", 4),
    Function("2 * sin(x) / (1 + cos(x) * cos(t))", "stereographic ordinates", 4),
    Function("2 / (1 + cos(x) * cos(t))", "stereographic scale factors", 4),
    Function("asin(sin(t) / cos(x))", "amplitudes", 4),
    Function("asin(tan(t) * tan(x))", "ascensional differences", 4),
    Function("hypot(x, t)", "hypotenuses", 3),
)

_X = Form("x")
_SHIFTED = (
    _X,
    Form("x / 100", "the argument in hundredths", 2),
    *(Form(f"x / {n}", "", 4) for n in (10, 1000)),
)
_ANGLES = (
    _X,
    Form("x / 60", "the argument in minutes", 2),
    Form("x / 3600", "the argument in seconds", 4),
    Form("0.9 * x", "the argument in grads", 4),
    Form("degrees(x)", "the argument in radians", 3),
    Form("15 * x", "the argument in hours", 4),
    Form("x / 4", "the argument in minutes of time", 5),
    Form("11.25 * x", "the argument in points of the compass", 5),
)
_DEGREES = tuple(range(1, 90))
_PAGE = Form("k + x / 60", "for the minutes of {k}°", 7, _DEGREES)
_MARKED_PAGE = Form("k + x", "from {k}°", 8, _DEGREES)
_PAGE_OF_SECONDS = Form("k + x / 60 + y / 3600", "for the minutes and seconds of {k}°", 8, (0, *_DEGREES))
_RATES = Form("k / 100", "at {k} per cent", 6, tuple(eighths / 8 for eighths in range(2, 97)))
_SEXAGESIMAL = (Form("x + y / 60"), Form("x + y", "", 1), Form("x + y / 10", "", 2))
_JOINED = (
    *_SEXAGESIMAL,
    *(Form(f"{n} * x + y", "", 2) for n in (10, 100)),
    *(Form(f"x + y / {n}", "", 3) for n in (12, 100, 1000)),
)
_JOINED_SMALL = (*_JOINED, Form("(x + y) / 100", "", 4), Form("(10 * x + y) / 1000", "", 4))
_DECIMALS_ACROSS = (*_SEXAGESIMAL[1:], *(Form(f"x + y / {n}", "", 3) for n in (100, 1000)))
_FACTORS = (
    Function("y^2", "squares", 1),
    Function("y^3", "cubes", 2),
    Function("sqrt(y)", "square roots", 2),
    Function("1 / y", "reciprocals", 1),
    *(Function(f"{ratio}(y)", _RATIOS[ratio], 2) for ratio in ("sin", "cos", "tan", "sec")),
)
_TRAVERSE = (*_NATURAL[:3], *_STADIA)
_TIMES = (Function("y", "the other argument"),)

OF_ONE = (
    Family((*_ALGEBRAIC, *_TRANSCENDENTAL), (_X,)),
    Family(_OF_SMALL_NUMBERS, _SHIFTED),
    Family((*_CIRCULAR, *_RARER_CIRCULAR), _ANGLES),
    Family(_MULTIPLES, (_X,), fitted=False),
    Family(_CIRCULAR, (_PAGE,), fitted=False, within=(1, 60)),
    Family(_CIRCULAR, (_MARKED_PAGE,), fitted=False, within=(0, 1)),
    Family(_INTEREST, (_RATES,), fitted=False),
    Family(_HIGHER, (_X,), fitted=False),
    Family(_ELLIPTIC, (_X,), fitted=False, within=(0, 90)),
)
# These are tried with the two arguments in either order.
OF_TWO = (
    Family((*_ALGEBRAIC, *_TRANSCENDENTAL), _JOINED),
    Family(_OF_SMALL_NUMBERS, _JOINED_SMALL, fitted=False),
    Family(_MULTIPLES, _JOINED, fitted=False),
    Family((*_CIRCULAR, *_RARER_CIRCULAR), _SEXAGESIMAL),
    Family((*_POWERS, *_NATURAL, *_STADIA), (_X,), (*_TIMES, *_FACTORS)),
    Family(_TRAVERSE, (_ANGLES[1], _PAGE), _TIMES, fitted=False, within=(1, 60)),
    Family((*_NATURAL[:4], *_LOGARITHMIC[:4]), (_PAGE_OF_SECONDS,), fitted=False, within=(1, 60)),
    Family(_TRAVERSE, (_MARKED_PAGE,), _TIMES, fitted=False, within=(0, 1)),
    Family(_INTEREST, (Form("y / 100"), Form("y")), fitted=False),
    Family(_HIGHER, _DECIMALS_ACROSS, fitted=False),
    Family(_OF_TWO_ANGLES, (Form("y"),)),
)
