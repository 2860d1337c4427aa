"""A parsed formula, and the two ways to work it: on arrays of floats, and exactly."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import Any

import mpmath
import numpy as np
from numpy.typing import ArrayLike, NDArray

from kensan.errors import suggestion
from kensan.formula.exact import GUARD_DIGITS, from_mpf
from kensan.formula.figures import FIGURES
from kensan.formula.grammar import parse_tree
from kensan.formula.mathematics import CONSTANTS, MATHEMATICS
from kensan.formula.surveying import SURVEYING
from kensan.formula.tree import Call, FormulaError, Items, Name, Node, Number, walk

_FUNCTIONS = MATHEMATICS | SURVEYING | FIGURES
_LONGEST = 10_000
_DEEPEST = 200


@dataclass(frozen=True)
class Formula:
    """`names` are the inputs it needs. An input called `e` or `pi` takes the constant's place."""

    text: str
    names: frozenset[str] = field(compare=False)
    _tree: Node = field(compare=False, repr=False)

    @staticmethod
    @lru_cache(maxsize=1 << 14)
    def parse(text: str) -> "Formula":
        if len(text) > _LONGEST:
            raise FormulaError(f"the formula is longer than {_LONGEST:,} characters.")
        if not text.strip():
            raise FormulaError("the formula is empty.")
        tree = parse_tree(text)
        if isinstance(tree, Items):
            raise FormulaError("a formula gives one number, not a list. Use sum(...) or mean(...).")
        names = set()
        for node, depth in walk(tree):
            if depth > _DEEPEST:
                raise FormulaError(f"the formula is nested more than {_DEEPEST} deep. Use sum(...).")
            if isinstance(node, Call):
                _check_call(node)
            elif isinstance(node, Name):
                names.add(node.name)
        return Formula(text, frozenset(names - CONSTANTS.keys()), tree)

    @property
    def mentions(self) -> tuple[str, ...]:
        """Every name in the order written, the constants' too."""
        return tuple(dict.fromkeys(node.name for node in self._name_nodes()))

    def floats(self, inputs: Mapping[str, ArrayLike]) -> NDArray[np.float64]:
        """Work the formula on whole arrays. Where it has no value, the result is NaN or infinite."""
        self._require(inputs)
        with np.errstate(all="ignore"):
            try:
                return np.asarray(_as_floats(self._tree, inputs), dtype=np.float64)
            except (TypeError, ZeroDivisionError) as error:
                raise FormulaError(f"{self.text} has no value: {error}") from error

    def exact(self, inputs: Mapping[str, Fraction], digits: int = 40) -> Fraction:
        """Work the formula in rational arithmetic, with `digits` digits of each irrational step."""
        self._require(inputs)
        with mpmath.workdps(digits + GUARD_DIGITS):
            try:
                return _as_fraction(self._tree, inputs)
            except FormulaError:
                raise
            except (ArithmeticError, ValueError, TypeError) as error:
                raise FormulaError(f"{self.text} has no value for these numbers.") from error

    def substituted(self, texts: Mapping[str, str]) -> str:
        """Return the formula with the numbers put in."""
        shown = self.text
        for node in reversed(self._name_nodes()):
            if node.name in texts:
                before, after = shown[: node.start], shown[node.start + len(node.name) :]
                text = texts[node.name].strip()
                alone = before.rstrip()[-1:] in "([," and after.lstrip()[:1] in ")],"
                if not alone and any(sign in text for sign in "-−+/"):
                    text = f"({text})"
                shown = before + text + after
        return shown

    def _name_nodes(self) -> list[Name]:
        nodes = (node for node, _ in walk(self._tree) if isinstance(node, Name))
        return sorted(nodes, key=lambda node: node.start)

    def _require(self, inputs: Mapping[str, Any]) -> None:
        for name in self.names:
            if name not in inputs:
                raise FormulaError(f"unknown name {name!r}. {suggestion(name, inputs)}".strip())


def _check_call(call: Call) -> None:
    function = _FUNCTIONS.get(call.function)
    if function is None:
        known = filter(str.isidentifier, _FUNCTIONS)
        raise FormulaError(f"unknown function {call.function!r}. {suggestion(call.function, known)}".strip())
    count, least, most = len(call.arguments), function.least, function.most
    if count < least or (most is not None and count > most):
        wanted = f"at least {least}" if most is None else least if least == most else f"{least} to {most}"
        noun = "argument" if (most or least) == 1 else "arguments"
        raise FormulaError(f"{call.function} takes {wanted} {noun}, not {count}.")
    if not function.takes_lists and any(isinstance(node, Items) for node in call.arguments):
        raise FormulaError(f"{call.function} takes numbers, not a list.")


def _as_floats(node: Node, inputs: Mapping[str, ArrayLike]) -> Any:
    match node:
        case Number(value):
            return np.float64(value if value < 10**308 else np.inf)
        case Name(name):
            return np.asarray(inputs[name] if name in inputs else float(CONSTANTS[name]), dtype=np.float64)
        case Items(items):
            return [_as_floats(item, inputs) for item in items]
        case Call(function, arguments):
            return _FUNCTIONS[function].floats(*(_as_floats(argument, inputs) for argument in arguments))


def _as_fraction(node: Node, inputs: Mapping[str, Fraction]) -> Any:
    match node:
        case Number(value):
            return value
        case Name(name):
            return Fraction(inputs[name]) if name in inputs else from_mpf(+CONSTANTS[name])
        case Items(items):
            return [_as_fraction(item, inputs) for item in items]
        case Call("if", (test, a, b)):  # the branch not taken may have no value
            return _as_fraction(a if _as_fraction(test, inputs) else b, inputs)
        case Call(function, arguments):
            values = (_as_fraction(argument, inputs) for argument in arguments)
            return Fraction(_FUNCTIONS[function].exact(*values))
