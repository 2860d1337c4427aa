"""Expressions over the printed figures of a text."""

import math
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from kensan.document import Line
from kensan.notation import Printed


@dataclass(eq=False)
class Figure:
    """One printed occurrence of a number."""

    printed: Printed
    line: Line
    position: int  # of its line in the document
    order: int
    measure: str = ""  # the unit or word that follows it
    context: str = ""  # the name that it is given, or the function that it is the argument of
    in_equation: bool = False

    @cached_property
    def value(self) -> float:
        return float(self.printed.value)

    @cached_property
    def unit(self) -> float:
        return float(self.printed.unit)

    @cached_property
    def is_angle(self) -> bool:
        return self.printed.kind == "angle"

    @property
    def is_whole(self) -> bool:
        return re.search(r"[.,]\d", self.printed.text) is None or self.unit == 1

    @cached_property
    def digits(self) -> str:
        """Its significant digits."""
        return self.all_digits.lstrip("0") or "0"

    @cached_property
    def all_digits(self) -> str:
        """Its digits as printed, but with two for each part of an angle."""
        if not self.is_angle:
            return re.sub(r"\D", "", re.sub(r"(?<=\d) ?- ?10$", "", self.printed.text))
        groups = re.findall(r"([.,]?)(\d+)", self.printed.text)
        return "".join(run if point else run.zfill(2) for point, run in groups)


@dataclass(frozen=True)
class Symbol:
    name: str


@dataclass(frozen=True)
class Operation:
    """An operator or a function of the formula language, applied."""

    name: str
    operands: tuple["Term", ...]


Term = Figure | Symbol | Operation | float

CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_WORK: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "sin": lambda x: math.sin(math.radians(x)),
    "cos": lambda x: math.cos(math.radians(x)),
    "tan": lambda x: math.tan(math.radians(x)),
    "cot": lambda x: 1 / math.tan(math.radians(x)),
    "sec": lambda x: 1 / math.cos(math.radians(x)),
    "csc": lambda x: 1 / math.sin(math.radians(x)),
    "asin": lambda x: math.degrees(math.asin(x)),
    "acos": lambda x: math.degrees(math.acos(x)),
    "atan": lambda x: math.degrees(math.atan(x)),
    "degrees": math.degrees,
    "log": math.log10,
    "antilog": lambda x: math.pow(10, x),
    "ln": math.log,
    "exp": math.exp,
    "sqrt": math.sqrt,
    "abs": abs,
    "floor": lambda x: math.floor(x + 1e-9),
    "round": lambda x, places: round(x, int(places)),
    "mean": lambda *values: sum(values) / len(values),
}


def apply(name: str, *operands: Term) -> Operation:
    return Operation(name, operands)


def leaves(term: Term) -> Iterator[Term]:
    return (part for part in _parts(term) if not isinstance(part, Operation))


def _parts(term: Term) -> Iterator[Term]:
    pending = [term]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, Operation):
            pending += part.operands[::-1]


def figures_of(term: Term) -> list[Figure]:
    return list(dict.fromkeys(leaf for leaf in leaves(term) if isinstance(leaf, Figure)))


def is_numeric(term: Term) -> bool:
    return not any(isinstance(leaf, Symbol) and leaf.name != "pi" for leaf in leaves(term))


def functions_of(term: Term) -> set[str]:
    return {part.name for part in _parts(term) if isinstance(part, Operation)}


# Here recursion goes through lists, not `map` or generators, which would use up the C stack.
def _worked(term: Term, instead: Mapping[Figure, float] | None) -> float:
    if isinstance(term, Figure):
        return instead.get(term, term.value) if instead else term.value
    if isinstance(term, Operation):
        value = _WORK[term.name](*[_worked(operand, instead) for operand in term.operands])
        if math.isinf(value):
            raise OverflowError
        return value
    return (math.pi if term.name == "pi" else math.nan) if isinstance(term, Symbol) else term


def overflows(term: Term) -> bool:
    try:
        _worked(term, None)
    except (ArithmeticError, ValueError) as error:
        return isinstance(error, OverflowError)
    return False


def value_of(term: Term, instead: Mapping[Figure, float] | None = None) -> float:
    """Return NaN where the term has no value."""
    try:
        value = _worked(term, instead)
    except (ArithmeticError, ValueError):
        return math.nan
    return value if abs(value) < 1e100 else math.nan


def written(term: Term, name_of: Callable[[Figure], str], within: float = 0) -> str:
    """Return the term in the formula language."""
    if isinstance(term, Figure):
        return name_of(term)
    if isinstance(term, Symbol):
        return term.name
    if not isinstance(term, Operation):
        return f"{term:.15g}" if term >= 0 else f"({term:.15g})"
    if term.name not in _PRECEDENCE:
        return f"{term.name}({', '.join([written(operand, name_of) for operand in term.operands])})"
    rank, (left, right) = _PRECEDENCE[term.name], term.operands
    first, second = written(left, name_of, rank + (term.name == "^")), written(right, name_of, rank + 0.5)
    text = f"{first} {term.name} {second}"
    return f"({text})" if rank < within else text


def replaced(term: Term, change: Callable[[Term], Term | None]) -> Term:
    """Put what `change` gives for any part, from the outside in."""
    if (other := change(term)) is not None:
        return other
    if isinstance(term, Operation):
        return Operation(term.name, tuple([replaced(operand, change) for operand in term.operands]))
    return term


def substituted(term: Term, figure: Figure, other: Term) -> Term:
    return replaced(term, lambda part: other if part is figure else None)


def isolated(term: Term, unknown: Term, equal_to: Term) -> Term | None:
    """Solve `term = equal_to` for a part that occurs once, taking the principal value of an inverse."""
    while term != unknown:
        if not isinstance(term, Operation):
            return None
        holding = [at for at, operand in enumerate(term.operands) if unknown in leaves(operand)]
        if len(holding) != 1:
            return None
        (at,), other = holding, term.operands[-1 - holding[0]]
        match term.name, at:
            case (("+" | "*"), _) | (("-" | "/"), 0):
                equal_to = apply({"+": "-", "-": "+", "*": "/", "/": "*"}[term.name], equal_to, other)
            case (("-" | "/"), 1):
                equal_to = apply(term.name, other, equal_to)
            case (("sin" | "cos" | "tan"), _):
                equal_to = apply("a" + term.name, equal_to)
            case "cot", _:
                equal_to = apply("atan", apply("/", 1.0, equal_to))
            case "log", _:
                equal_to = apply("antilog", equal_to)
            case _:
                return None
        term = term.operands[at]
    return equal_to
