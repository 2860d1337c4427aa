"""Text files and spreadsheets to Documents. Cells stay as printed, and every row knows its line."""

from kensan.read.decimals import with_decimal_mark
from kensan.read.formats import SUFFIXES, read_document, read_text
from kensan.read.options import ReadOptions
from kensan.read.records import decimal_mark_of, read_records

__all__ = [
    "SUFFIXES",
    "ReadOptions",
    "decimal_mark_of",
    "read_document",
    "read_records",
    "read_text",
    "with_decimal_mark",
]
