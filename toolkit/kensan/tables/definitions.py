"""The catalogue as data: what each table is a function of, and a formula for each column.

rounding.py bounds the error of a formula in floats. The bound needs formulas that do not subtract
large, nearly equal results; tests/tables/test_rounding.py holds every entry here to it.
"""

import re
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from kensan.errors import KensanError, suggestion
from kensan.survey.heights import REFRACTION_COEFFICIENT
from kensan.survey.sphere import EARTH_RADIUS_M


@dataclass(frozen=True)
class Argument:
    """The name that the formulas use, and the default range as a user would type it."""

    name: str
    unit: str
    start: str
    stop: str
    step: str

    @property
    def is_angle(self) -> bool:
        return self.unit == "degrees"


@dataclass(frozen=True)
class Parameter:
    """A constant of the formulas. With several values, the columns that use it repeat for each."""

    name: str
    default: str


@dataclass(frozen=True)
class Column:
    heading: str
    formula: str
    places: int
    page_heading: str = ""  # on a printed page, where it differs
    power: int = 0  # the default places grow by this many for each decimal of the argument


@dataclass(frozen=True)
class Definition:
    name: str
    description: str
    argument: Argument
    columns: tuple[Column, ...]
    parameters: tuple[Parameter, ...] = ()
    layout: Literal["list", "tens", "degrees"] = "list"
    page_title: str = ""
    page_of_zero: int | None = None  # the book's number for the page that holds 0°


_QUADRANT = Argument("angle", "degrees", "0°", "90°", "1′")
_WHOLE_NUMBERS = Argument("n", "", "1", "1000", "1")
_TRIGONOMETRIC = {"sin": "sines", "cos": "cosines", "tan": "tangents", "cot": "cotangents"}


def _natural(name: str, plural: str, *functions: str) -> Definition:
    columns = tuple(Column(function, f"{function}(angle)", 7) for function in functions)
    return Definition(name, f"Natural {plural}", _QUADRANT, columns, layout="degrees")


def _logarithmic(name: str, plural: str, *functions: str) -> Definition:
    columns = tuple(
        Column(f"log {function}", f"log({function}(angle)) + offset", 7) for function in functions
    )
    offset = Parameter("offset", "10")
    return Definition(f"log-{name}", f"Logarithmic {plural}", _QUADRANT, columns, (offset,), "degrees")


DEFINITIONS = (
    Definition(
        "log",
        "Common logarithms",
        Argument("n", "", "1", "9999", "1"),
        (Column("log", "log(n)", 7),),
        layout="tens",
    ),
    Definition(
        "antilog",
        "Antilogarithms",
        Argument("x", "", "0", "0.999", "0.001"),
        (Column("antilog", "antilog(x)", 7),),
        layout="tens",
    ),
    Definition("ln", "Natural logarithms", _WHOLE_NUMBERS, (Column("ln", "ln(n)", 7),), layout="tens"),
    Definition(
        "exp",
        "Exponentials",
        Argument("x", "", "0", "10", "0.01"),
        (Column("exp(x)", "exp(x)", 7), Column("exp(-x)", "exp(-x)", 7)),
    ),
    Definition(
        "powers",
        "Squares, cubes, roots and reciprocals",
        _WHOLE_NUMBERS,
        (
            Column("square", "n^2", 0, power=2),
            Column("cube", "n^3", 0, power=3),
            Column("square root", "sqrt(n)", 7),
            Column("cube root", "cbrt(n)", 7),
            Column("reciprocal", "1 / n", 9),
        ),
    ),
    Definition("squares", "Squares", _WHOLE_NUMBERS, (Column("square", "n^2", 0, power=2),)),
    Definition("cubes", "Cubes", _WHOLE_NUMBERS, (Column("cube", "n^3", 0, power=3),)),
    Definition("square-roots", "Square roots", _WHOLE_NUMBERS, (Column("square root", "sqrt(n)", 7),)),
    Definition("cube-roots", "Cube roots", _WHOLE_NUMBERS, (Column("cube root", "cbrt(n)", 7),)),
    Definition("reciprocals", "Reciprocals", _WHOLE_NUMBERS, (Column("reciprocal", "1 / n", 9),)),
    *(_natural(name, plural, name) for name, plural in _TRIGONOMETRIC.items()),
    _natural("trig", "sines, cosines, tangents and cotangents", *_TRIGONOMETRIC),
    *(_logarithmic(name, plural, name) for name, plural in _TRIGONOMETRIC.items()),
    _logarithmic("trig", "sines, cosines, tangents and cotangents", *_TRIGONOMETRIC),
    Definition(
        "stadia",
        "Stadia coefficients, horizontal and vertical",
        Argument("angle", "degrees", "0°", "54°59′", "1′"),
        (
            Column("horizontal", "cos(angle)^2", 4, "水平"),
            Column("vertical", "sin(angle) * cos(angle)", 4, "高低"),
        ),
        layout="degrees",
        page_title="スタヂア係數表",
        page_of_zero=76,
    ),
    Definition(
        "stadia-constants",
        "Stadia additive constants for an instrument constant C, in metres",
        Argument("angle", "degrees", "0°", "54°", "1°"),
        (Column("horizontal", "C * cos(angle)", 2, "水平"), Column("vertical", "C * sin(angle)", 2, "高低")),
        (Parameter("C", "0.10:0.30:0.005"),),
        page_title="スタヂア加數表",
    ),
    Definition(
        "traverse",
        "Traverse table: latitudes and departures",
        _QUADRANT,
        (
            Column("latitude", "distance * cos(angle)", 4, "lat."),
            Column("departure", "distance * sin(angle)", 4, "dep."),
        ),
        (Parameter("distance", "1:9:1"),),
    ),
    Definition(
        "slope-reduction",
        "Slope distance to horizontal: divide by one column or multiply by the other",
        Argument("slope", "hundredths", "1", "40", "1"),
        (
            Column("divisor", "sqrt(1 + (slope / 100)^2)", 3),
            Column("multiplier", "1 / sqrt(1 + (slope / 100)^2)", 3),
        ),
    ),
    Definition(
        "cotangent",
        "Cotangent table: horizontal distance in which a slope rises by a height",
        Argument("slope", "hundredths", "1", "40", "0.2"),
        (Column("distance", "100 * height / slope", 0),),
        (Parameter("height", "1:5:1"),),
    ),
    Definition(
        "subtense",
        "Subtense distance from the divisions that a base covers, in metres",
        Argument("divisions", "hundredths", "3", "19.9", "0.1"),
        (Column("distance", "100 * base / divisions", 1),),
        (Parameter("base", "3,4"),),
    ),
    Definition(
        "closure-limits",
        "Limits of misclosure for a plane-table traverse of n sides",
        Argument("n", "", "1", "25", "1"),
        (
            Column("square root", "sqrt(n)", 4, "√n"),
            Column("height 1:5000 both ways (m)", "height_5000 * sqrt(n)", 1),
            Column("height 1:10000 both ways (m)", "height_10000 * sqrt(n)", 1),
            Column("height 1:5000 one way (m)", "2 * height_5000 * sqrt(n)", 1),
            Column("height 1:10000 one way (m)", "2 * height_10000 * sqrt(n)", 1),
            Column("plan both ways (mm)", "plan * sqrt(n)", 1),
            Column("plan one way (mm)", "2 * plan * sqrt(n)", 1),
        ),
        (Parameter("height_5000", "0.15"), Parameter("height_10000", "0.20"), Parameter("plan", "0.3")),
    ),
    Definition(
        "curvature-refraction",
        "Curvature and refraction over a distance in metres",
        Argument("distance", "metres", "100", "1000", "100"),
        (
            Column("curvature (mm)", "1000 * distance^2 / (2 * radius)", 1),
            Column("refraction (mm)", "1000 * k * distance^2 / (2 * radius)", 1),
            Column("combined (mm)", "1000 * (1 - k) * distance^2 / (2 * radius)", 1),
        ),
        (Parameter("k", str(REFRACTION_COEFFICIENT)), Parameter("radius", str(EARTH_RADIUS_M))),
    ),
)


def _bare(name: str) -> str:
    return re.sub(r"[-_\s]", "", name.lower())


def definition_of(name: str) -> Definition:
    """Find a table, with or without the hyphens in its name."""
    for definition in DEFINITIONS:
        if _bare(definition.name) == _bare(name):
            return definition
    described = [d.name for d in DEFINITIONS if len(name) > 3 and name.lower() in d.description.lower()]
    hint = suggestion(described[0] if described else name.lower(), (d.name for d in DEFINITIONS))
    raise KensanError(" ".join(f"There is no table {name!r}. {hint} `kensan table` lists them all.".split()))


def catalogue() -> pd.DataFrame:
    """Return a row for each table that can be regenerated, with its defaults and formulas."""
    return pd.DataFrame(
        {
            "name": table.name,
            "description": table.description,
            "argument": table.argument.name,
            "unit": table.argument.unit,
            "from": table.argument.start,
            "to": table.argument.stop,
            "step": table.argument.step,
            "places": ", ".join(dict.fromkeys(str(column.places) for column in table.columns)),
            "parameters": " ".join(f"{each.name}={each.default}" for each in table.parameters),
            "formulas": "; ".join(column.formula for column in table.columns),
        }
        for table in DEFINITIONS
    )
