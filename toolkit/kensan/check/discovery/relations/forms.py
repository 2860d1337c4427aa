"""The ways in which one column may follow from others."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from kensan.check.discovery.series import Floats


@dataclass(frozen=True, eq=False)
class Form:
    formula: str  # with {0}, {1}… for the sources
    work: Callable[..., Floats]
    kinds: tuple[str, ...]  # of the sources and then the target: "n" for a number, "a" for an angle
    constant: Literal["", "ten", "factor", "offset"] = ""  # fitted; "ten" is a factor that moves the point
    words: str = ""  # for the report, where the formula would not do
    shifts: tuple[int, ...] = ()  # -1 for a source in the row above, 1 for one in the row below
    roles: str = ""  # sources with the same letter share a column; "t" is the target's own
    symmetric: bool = False
    signless: bool = False  # books may print its sign apart, or leave it out
    leeway: float = 0.0  # in units, for what is read from other tables by proportional parts
    subtracted: tuple[int, ...] = ()  # the sources of a sum that are taken away
    modulus: int = 0  # the values turn over here, since their leading figure is left out

    @property
    def is_mean(self) -> bool:
        return "mean(" in self.formula

    @property
    def arity(self) -> int:
        return len(self.kinds[0]) - 1

    @property
    def is_fitted(self) -> bool:
        return self.constant in ("factor", "offset")

    def describe(self, headings: list[str]) -> str:
        sides = {-1: " above", 0: "", 1: " below"}
        shifts = self.shifts or [0] * len(headings)
        names = [f"[{heading}]{sides[shift]}" for heading, shift in zip(headings, shifts, strict=True)]
        return re.sub(r" \* ", " × ", self.words or self.formula).format(*names)


def _sin(angle: Floats) -> Floats:
    return np.sin(np.radians(angle))


def _cos(angle: Floats) -> Floats:
    return np.cos(np.radians(angle))


def _tan(angle: Floats) -> Floats:
    return np.tan(np.radians(angle))


def _circular(name: str, function: Callable[[Floats], Floats]) -> list[Form]:
    def logarithm(angle: Floats) -> Floats:
        return np.log10(np.abs(function(angle))) + 10

    words = f"log {name} {{0}} + 10"
    return [
        Form(f"{name}({{0}})", function, ("an",), "ten", signless=True, leeway=1),
        Form(f"log(abs({name}({{0}}))) + 10", logarithm, ("an",), words=words, leeway=1.5),
        Form(
            f"{{0}} * {name}({{1}})", lambda a, b: a * function(b), ("nan",), "ten", signless=True, leeway=1
        ),
    ]


_ONE, _TWO = ("nn", "aa"), ("nnn", "aaa")
FORMS = (
    Form("{0}", lambda a: a, _ONE),
    Form("{0} + {1}", np.add, _TWO, symmetric=True),
    Form("{0} - {1}", np.subtract, _TWO, "ten", signless=True),
    Form("({0} + {1}) / 2", lambda a, b: (a + b) / 2, _TWO, symmetric=True),
    Form("{0}^2", np.square, ("nn",), "ten"),
    Form("{0}^3", lambda a: a**3, ("nn",), "ten"),
    Form("sqrt({0})", np.sqrt, ("nn",), "ten"),
    Form("1 / {0}", lambda a: 1 / a, ("nn",), "ten"),
    Form("log({0})", np.log10, ("nn",), leeway=1),
    Form("{0} * {1}", np.multiply, ("nnn",), "ten", symmetric=True, signless=True),
    Form("{0} / {1}", np.divide, ("nnn",), "ten", signless=True),
    Form("hypot({0}, {1})", np.hypot, ("nnn",), symmetric=True),
    Form("{0} + {1} / 3600", lambda a, b: a + b / 3600, ("ana",), words="{0} + {1} seconds"),
    Form("{0} - {1} / 3600", lambda a, b: a - b / 3600, ("ana",), words="{0} - {1} seconds"),
    Form(
        "({0} - {1}) * 3600", lambda a, b: (a - b) * 3600, ("aan",), "", "{0} - {1} in seconds", signless=True
    ),
    Form("bearing_angle({0})", lambda a: 90 - np.abs(a % 180 - 90), ("aa",), words="the bearing of {0}"),
    Form("mod({0} + 180, 360)", lambda a: (a + 180) % 360, ("aa",), words="{0} reversed"),
    *_circular("sin", _sin),
    *_circular("cos", _cos),
    *_circular("tan", _tan),
    Form(
        "log(sin({0} + 1/3600) / sin({0}))",
        lambda a: np.log10(_sin(a + 1 / 3600) / _sin(a)),
        ("an",),
        "ten",
        "the change of log sin {0} in a second",
        signless=True,
        leeway=2,
    ),
    Form("{0} - {1}", np.subtract, _TWO, "ten", shifts=(0, -1), roles="aa", signless=True),
    Form("{0} - {1}", np.subtract, _TWO, "ten", shifts=(1, 0), roles="aa", signless=True),
    Form("{0} - {1}", np.subtract, _TWO, "ten", shifts=(1, -1), roles="aa", signless=True),
    Form("{0} + {1}", np.add, _TWO, shifts=(-1, 0), roles="ta"),
    Form("{0} - {1}", np.subtract, _TWO, shifts=(-1, 0), roles="ta"),
    Form("mod({0} + {1}, 360)", lambda a, b: (a + b) % 360, ("aaa",), shifts=(-1, 0), roles="ta"),
    Form("mod({0} + {1} + 180, 360)", lambda a, b: (a + b + 180) % 360, ("aaa",), shifts=(-1, 0), roles="ta"),
    Form("{0}", lambda a: a, ("nn", "aa"), "factor", signless=True),
    Form("{0}", lambda a: a, _ONE, "offset"),
    Form("-{0}", np.negative, _ONE, "offset"),
)


@cache
def run_form(name: Literal["sum", "mean"], count: int, kind: str, modulus: int = 0) -> Form:
    """The sum or mean of neighbouring columns. With a `modulus`, 0.1 after 9.9 stands for 10.1."""
    half = modulus // 2

    def work(*terms: Floats) -> Floats:
        if modulus:
            return (sum((term + half) % modulus for term in terms) / count + half) % modulus  # type: ignore[return-value]
        return sum(terms) / (count if name == "mean" else 1)  # type: ignore[return-value]

    terms = [f"mod({{{at}}} + {half}, {modulus})" if modulus else f"{{{at}}}" for at in range(count)]
    formula = f"{name}({', '.join(terms)})"
    formula = f"mod({formula} + {half}, {modulus})" if modulus else formula
    return Form(
        formula, work, (kind * (count + 1),), words=f"the {name} of {{0}} to {{{count - 1}}}", modulus=modulus
    )


@cache
def signed_form(signs: str, running: bool = False) -> Form:
    """A sum with a sign for each source. If it is `running`, the first is the target's own value above."""
    factors = [1 if sign == "+" else -1 for sign in signs]
    terms = [f"{sign} {{{at}}}" for at, sign in enumerate(signs)]
    return Form(
        f"sum({', '.join(term.replace(' ', '').lstrip('+') for term in terms)})",
        lambda *values: np.asarray(sum(by * value for by, value in zip(factors, values, strict=True))),
        ("n" * (len(signs) + 1),),
        words=" ".join(terms).removeprefix("+ "),
        shifts=(-1, *[0] * (len(signs) - 1)) if running else (),
        subtracted=tuple(at for at, sign in enumerate(signs) if sign == "-"),
    )
