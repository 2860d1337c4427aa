"""Tables of a function: how they are laid out, which law each column follows, and the specs that say so."""

from kensan.check.discovery.found import SpecEntries
from kensan.check.discovery.tables.laws import explained
from kensan.check.discovery.tables.writing import specs_for
from kensan.check.specs.source_lines import as_transcribed
from kensan.document import Document


def find_table_specs(document: Document) -> list[SpecEntries]:
    tables = as_transcribed(document)
    return specs_for(explained(tables), tables)
