"""Relations down the columns of a table."""

from collections.abc import Sequence

from kensan.check.discovery.relations.grid import Grid
from kensan.check.discovery.relations.model import Relation


def find_totals(grid: Grid, across: Sequence[Relation]) -> list[Relation]:
    """`across` is what was found between the columns."""
    return []
