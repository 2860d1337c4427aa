"""Arithmetic in running text: equalities, sums over a rule, interpolation, and values that are restated."""

from kensan.check.discovery.found import Found
from kensan.check.discovery.text.columns import claim_columns
from kensan.check.discovery.text.equalities import Equalities
from kensan.check.discovery.text.network import Network
from kensan.check.discovery.text.repeats import Repeats
from kensan.check.discovery.text.restatements import link_restatements
from kensan.check.discovery.text.rows import read_rows
from kensan.document import Document

__all__ = ["find_arithmetic"]


def find_arithmetic(document: Document) -> Found:
    rows = read_rows(document)
    repeats = Repeats(rows)
    network = Network(repeats)
    claim_columns(rows, network)
    equalities = Equalities(network)
    equalities.claim(rows)
    link_restatements(network)
    return Found((), network.worksheets(document.source), equalities.left_alone(document.source))
