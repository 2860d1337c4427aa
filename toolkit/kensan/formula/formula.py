"""A parsed formula, and the two ways to work it: on arrays of floats, and exactly."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from typing import Any

import mpmath
import numpy as np
from numpy.typing import ArrayLike, NDArray

from kensan.errors import suggestion
from kensan.formula.exact import GUARD_DIGITS, bounded, from_mpf
from kensan.formula.figures import FIGURES
from kensan.formula.grammar import parse_tree
from kensan.formula.mathematics import CONSTANTS, MATHEMATICS
from kensan.formula.special import SPECIAL
from kensan.formula.surveying import SURVEYING
from kensan.formula.tree import Call, FormulaError, FormulaLimitError, Items, Name, Node, Number, walk
from kensan.limits import FORMULA_DEPTH, FORMULA_LENGTH

_FUNCTIONS = MATHEMATICS | SPECIAL | SURVEYING | FIGURES
_QUOTED = 60  # characters shown of a formula that was not parsed


@dataclass(frozen=True)
class Formula:
    """`names` are the inputs it needs. An input called `e` or `pi` takes the constant's place."""

    text: str
    names: frozenset[str] = field(compare=False)
    _nodes: tuple[Node, ...] = field(compare=False, repr=False)  # in the order of working
    refusal: str = ""  # the limit that kept it from being parsed

    @staticmethod
    def parse(text: str) -> "Formula":
        return _parsed(text, FORMULA_LENGTH.value, FORMULA_DEPTH.value)

    @staticmethod
    def parse_or_defer(text: str) -> "Formula":
        """Like `parse`, but one past the limits has no value, so that the rest of its file can be checked."""
        try:
            return Formula.parse(text)
        except FormulaLimitError as error:
            return Formula(f"{text[:_QUOTED]}…", frozenset(), (), str(error))

    @property
    def mentions(self) -> tuple[str, ...]:
        """Every name in the order written, the constants' too."""
        return tuple(dict.fromkeys(node.name for node in self._name_nodes()))

    def floats(self, inputs: Mapping[str, ArrayLike]) -> NDArray[np.float64]:
        """Work the formula on whole arrays. Where it has no value, the result is NaN or infinite."""
        self._require(inputs)
        if self.refusal:
            return np.array(np.nan)
        with np.errstate(all="ignore"):
            try:
                return np.asarray(_as_floats(self._nodes, inputs), dtype=np.float64)
            except FormulaError:
                raise
            except (ArithmeticError, ValueError, TypeError) as error:
                raise FormulaError(f"{self.text} has no value: {error}") from error

    def exact(self, inputs: Mapping[str, Fraction], digits: int = 40) -> Fraction:
        """Work the formula in rational arithmetic, with `digits` digits of each irrational step."""
        self._require(inputs)
        if self.refusal:
            raise FormulaLimitError(self.refusal)
        with mpmath.workdps(digits + GUARD_DIGITS):
            try:
                return _as_fraction(self._nodes, inputs)
            except FormulaError:
                raise
            except (ArithmeticError, ValueError, TypeError) as error:
                raise FormulaError(f"{self.text} has no value for these numbers.") from error

    def limit_passed(self, inputs: Mapping[str, Fraction]) -> str:
        """Name the limit that keeps the formula from being worked for these inputs, if one does."""
        try:
            self.exact(inputs)
        except FormulaError as error:
            return str(error) if isinstance(error, FormulaLimitError) else ""
        return ""

    def substituted(self, texts: Mapping[str, str]) -> str:
        """Return the formula with the numbers put in."""
        pieces, end = [], 0
        for node in self._name_nodes():
            if node.name in texts:
                before, end = self.text[end : node.start], node.start + len(node.name)
                text = texts[node.name].strip()
                alone = before.rstrip()[-1:] in "([," and self.text[end:].lstrip()[:1] in ")],"
                pieces += [before, text if alone or not any(sign in text for sign in "-−+/") else f"({text})"]
        return "".join(pieces) + self.text[end:]

    def _name_nodes(self) -> list[Name]:
        return [node for node in self._nodes if isinstance(node, Name)]

    def _require(self, inputs: Mapping[str, Any]) -> None:
        for name in self.names:
            if name not in inputs:
                raise FormulaError(f"unknown name {name!r}. {suggestion(name, inputs)}".strip())


@lru_cache(maxsize=1 << 14)
def _parsed(text: str, longest: int, deepest: int) -> Formula:
    if len(text) > longest:
        raise FormulaLimitError(FORMULA_LENGTH.refusal(len(text)))
    if not text.strip():
        raise FormulaError("the formula is empty.")
    tree = parse_tree(text)
    if isinstance(tree, Items):
        raise FormulaError("a formula gives one number, not a list. Use sum(...) or mean(...).")
    nodes, depths = zip(*walk(tree), strict=True)
    brackets = accumulate(1 if sign == "(" else -1 for sign in text if sign in "()")
    if (depth := max(0, *depths, *brackets)) > deepest:
        raise FormulaLimitError(FORMULA_DEPTH.refusal(depth))
    for node in nodes:
        if isinstance(node, Call):
            _check_call(node)
    names = frozenset(node.name for node in nodes if isinstance(node, Name))
    return Formula(text, names.difference(CONSTANTS), nodes[::-1])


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


def _taken(stack: list[Any], count: int) -> list[Any]:
    return [stack.pop() for _ in range(count)][::-1]


# Both ways of working keep their own stack, so that Python's does not limit the depth.
def _as_floats(nodes: Sequence[Node], inputs: Mapping[str, ArrayLike]) -> Any:
    stack: list[Any] = []
    for node in nodes:
        match node:
            case Number(value):
                stack.append(np.float64(value if value < 10**308 else np.inf))
            case Name(name):
                given = inputs[name] if name in inputs else float(CONSTANTS[name])
                stack.append(np.asarray(given, dtype=np.float64))
            case Items(items):
                stack.append(_taken(stack, len(items)))
            case Call(function, arguments):
                stack.append(_FUNCTIONS[function].floats(*_taken(stack, len(arguments))))
    return stack.pop()


def _as_fraction(nodes: Sequence[Node], inputs: Mapping[str, Fraction]) -> Fraction:
    stack: list[Any] = []  # an error waits here like a value, since `if` may never take its branch
    for node in nodes:
        match node:
            case Number(value):
                stack.append(value)
            case Name(name):
                stack.append(Fraction(inputs[name]) if name in inputs else from_mpf(+CONSTANTS[name]))
            case Items(items):
                values = _taken(stack, len(items))
                stack.append(_first_error(values) or values)
            case Call(function, arguments):
                stack.append(_exact_call(function, _taken(stack, len(arguments))))
    if error := _first_error(stack):
        raise error
    return stack.pop()


def _first_error(values: Sequence[Any]) -> Exception | None:
    return next((value for value in values if isinstance(value, Exception)), None)


def _exact_call(function: str, values: Sequence[Any]) -> Fraction | Exception:
    if failed := _first_error(values[:1] if function == "if" else values):
        return failed
    try:
        value = _FUNCTIONS[function].exact(*values)
        return value if isinstance(value, Exception) else bounded(Fraction(value))
    except (ArithmeticError, ValueError, TypeError) as error:
        return error
