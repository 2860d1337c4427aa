"""Arithmetic in running text: equalities, sums over a rule, interpolation, and values that are restated."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from kensan.check.discovery.found import Found
from kensan.check.discovery.text.columns import claim_columns
from kensan.check.discovery.text.equalities import Equalities
from kensan.check.discovery.text.network import Network
from kensan.check.discovery.text.repeats import Repeats
from kensan.check.discovery.text.restatements import link_restatements
from kensan.check.discovery.text.rows import read_rows
from kensan.check.result import Omission
from kensan.document import Document
from kensan.limits import EQUATION_LENGTH

__all__ = ["find_arithmetic"]

_CALLS_TO_A_TOKEN = 8


@contextmanager
def _room_to_recurse() -> Iterator[None]:
    """Terms are parsed and worked by recursion, which only kensan's own limits should bound."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(min(before + _CALLS_TO_A_TOKEN * EQUATION_LENGTH.value, 2**31 - 1))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)


@_room_to_recurse()
def find_arithmetic(document: Document) -> Found:
    rows, unread = read_rows(document)
    repeats = Repeats(rows)
    network = Network(repeats)
    claim_columns(rows, network)
    equalities = Equalities(network)
    equalities.claim(rows)
    link_restatements(network)
    omissions = [
        Omission(document.source, "a line of text", reason, line=line.number, page=line.page, values=1)
        for line, reason in unread
    ]
    return Found((), network.worksheets(document.source), (*omissions, *equalities.left_alone(document)))
