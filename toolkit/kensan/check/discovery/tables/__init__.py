"""Tables of a function: how they are laid out, which law each column follows, and the specs that say so."""

import numpy as np

from kensan.check.discovery.found import SpecEntries
from kensan.check.discovery.tables.search import explained, explained_on_its_side
from kensan.check.discovery.tables.writing import spec_on_its_side, specs_for
from kensan.check.specs.source_lines import as_transcribed
from kensan.document import Document


@np.errstate(all="ignore")  # any figures at all may be tried
def find_table_specs(document: Document) -> list[SpecEntries]:
    tables = as_transcribed(document)
    chains = explained(tables)
    specs = specs_for(chains, tables)
    taken = {piece.sheet.index for chain in chains for piece in chain.pieces}
    for index, table in enumerate(tables):
        if index not in taken and (chain := explained_on_its_side(table)):
            specs.append(spec_on_its_side(chain, table))
    return specs
