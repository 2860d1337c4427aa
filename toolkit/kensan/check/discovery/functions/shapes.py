"""Every candidate function worked at once on a few arguments, and any one of them written out."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from kensan.check.discovery.functions.families import OF_ONE, OF_TWO, Family, Form, Function
from kensan.check.discovery.series import Floats
from kensan.formula.formula import Formula


@dataclass(frozen=True)
class Shape:
    """A function of the arguments, before it is scaled or shifted."""

    function: Function
    form: Form
    k: float
    factor: Function
    swapped: bool
    inner_cost: float = 0  # of a constant fitted inside the function

    @property
    def cost(self) -> float:
        return self.function.cost + self.form.cost + self.factor.cost

    @property
    def is_product(self) -> bool:
        return self.factor.text != "1"

    def text(self, names: tuple[str, ...]) -> str:
        inner = re.sub(r"\bk\b", f"{self.k:.12g}", self.form.text)
        text = re.sub(r"(?<=\()t(?=\))|^t$", inner, self.function.text)
        text = re.sub(r"\bt\b", inner if inner.isalpha() else f"({inner})", text)
        if self.is_product:
            text = f"{text} * {self.factor.text}".replace("* 1 /", "/")
        named = dict(zip("xy", names[::-1] if self.swapped else names, strict=False))
        return re.sub(r"\b[xy]\b", lambda letter: named[letter[0]], text)

    def description(self) -> str:
        name = self.function.name
        if self.is_product:
            plain = self.function.text == "t"
            name = f"{'one argument' if plain else name} times {self.factor.name}"
            name = "products of row and column" if plain and self.factor.text == "y" else name
        return ", ".join(filter(None, (name, self.form.remark.format(k=f"{self.k:.12g}"))))

    def at(self, arguments: Mapping[str, Floats]) -> Floats:
        return Formula.parse(self.text(tuple(arguments))).floats(arguments)


@dataclass(frozen=True, eq=False)
class Shapes:
    """Each array has a place for each shape."""

    each: tuple[Shape, ...]
    costs: Floats
    fitted: NDArray[np.bool_]
    logarithmic: NDArray[np.bool_]


def worked(arguments: Mapping[str, Floats]) -> tuple[Shapes, Floats]:
    """Return the shapes that suit the arguments, and a row of values for each."""
    return _worked(tuple(tuple(column.tolist()) for column in arguments.values()))


@lru_cache(maxsize=16)  # the columns of a table, and often its pages, have the same arguments
def _worked(arguments: tuple[tuple[float, ...], ...]) -> tuple[Shapes, Floats]:
    columns = [np.array(column, dtype=float) for column in arguments]
    chosen, blocks = [], []
    for swapped in (False, True)[: len(columns)]:
        inputs = dict(zip("xy", columns[::-1] if swapped else columns, strict=False))
        for number, family in enumerate(OF_ONE if len(columns) == 1 else OF_TWO):
            least, most = family.within or (-np.inf, np.inf)
            if np.mean((inputs["x"] >= least) & (inputs["x"] <= most)) > 0.7:
                chosen.append((number, swapped))
                blocks += _blocks(family, inputs)
    return _listed(len(columns), tuple(chosen)), np.concatenate(blocks)


def _blocks(family: Family, inputs: dict[str, Floats]) -> list[Floats]:
    def inner(form: Form) -> Floats:
        values = Formula.parse(form.text).floats(inputs | {"k": np.array(form.sweep)[:, None]})
        return np.broadcast_to(values, (len(form.sweep), len(inputs["x"])))

    known = inputs | {"t": np.concatenate([inner(form) for form in family.forms])}
    factors = [Formula.parse(factor.text).floats(inputs) for factor in family.factors]
    functions = [Formula.parse(function.text).floats(known) for function in family.functions]
    return [values * factor for values in functions for factor in factors]


@cache
def _listed(count: int, chosen: tuple[tuple[int, bool], ...]) -> Shapes:
    families = OF_ONE if count == 1 else OF_TWO
    pairs = [
        (Shape(function, form, k, factor, swapped), families[number].fitted)
        for number, swapped in chosen
        for function in families[number].functions
        for factor in families[number].factors
        for form in families[number].forms
        for k in form.sweep
    ]
    return Shapes(
        tuple(shape for shape, _ in pairs),
        np.array([shape.cost for shape, _ in pairs], dtype=float),
        np.array([fitted for _, fitted in pairs]),
        np.array([shape.function.logarithmic for shape, _ in pairs]),
    )
