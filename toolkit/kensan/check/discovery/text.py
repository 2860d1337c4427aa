"""Arithmetic in running text."""

from kensan.check.discovery.found import Found
from kensan.document import Document


def find_arithmetic(document: Document) -> Found:
    return Found()
