"""Tables of a function."""

from kensan.check.discovery.found import SpecEntries
from kensan.document import Document


def find_table_specs(document: Document) -> list[SpecEntries]:
    return []
