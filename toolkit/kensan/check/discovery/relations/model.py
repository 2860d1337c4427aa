"""A cell that follows from others in its table."""

from dataclasses import dataclass

from kensan.check.discovery.relations.grid import Spot


@dataclass(frozen=True)
class Rule:
    """What many cells have in common, for the report: "the last row is the sum of those above"."""

    description: str
    agreeing: int
    tried: int
    counted: str = "rows"  # what was tried


@dataclass(frozen=True)
class Relation:
    """One cell by one rule, whether it agrees or not. A cell may be the target of several."""

    target: Spot
    formula: str  # with {0}, {1}… for the sources, each as `Grid.values` has it
    sources: tuple[Spot, ...]
    rule: Rule
    notation: str = ""  # worksheet words for the target that leave its value as it is, like "truncated"
    texts: tuple[tuple[Spot, str], ...] = ()  # the value alone, of cells like "Σv = 3.2"
    exact: bool = False  # the sources hide no further digits
    fails: bool = False  # it is known to disagree
