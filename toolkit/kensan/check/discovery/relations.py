"""Relations inside a table."""

from collections.abc import Set

from kensan.check.discovery.found import Cell, Found
from kensan.document import Document


def find_relations(document: Document, checked: Set[Cell]) -> Found:
    return Found()
