"""The parsed form of a formula."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from kensan.errors import KensanError


class FormulaError(KensanError, ValueError):
    """A formula that cannot be parsed, or has no value for its inputs."""


class FormulaLimitError(FormulaError):
    """A formula that may be sound, but is past one of the limits."""


@dataclass(frozen=True, slots=True)
class Number:
    value: Fraction


@dataclass(frozen=True, slots=True)
class Name:
    name: str
    start: int  # offset in the formula's text


@dataclass(frozen=True, slots=True)
class Items:
    items: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class Call:
    """A function or an operator, applied."""

    function: str
    arguments: tuple["Node", ...]


Node = Number | Name | Items | Call


def walk(root: Node) -> Iterator[tuple[Node, int]]:
    """Yield every node with its depth. In reverse, each node comes just after its operands."""
    pending = [(root, 0)]
    while pending:
        node, depth = pending.pop()
        yield node, depth
        children = node.arguments if isinstance(node, Call) else node.items if isinstance(node, Items) else ()
        # To a reader, a + b + c is not nested.
        runs_on = isinstance(node, Call) and node.function in ("+", "-", "*", "/")
        pending.extend((child, depth + (at > 0 or not runs_on)) for at, child in enumerate(children))
