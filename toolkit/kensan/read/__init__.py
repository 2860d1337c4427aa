"""Text files and spreadsheets to Documents. Cells stay as printed, and every row knows its line."""

from kensan.read.formats import SUFFIXES, ReadOptions, read_document, read_text
from kensan.read.records import read_records

__all__ = ["SUFFIXES", "ReadOptions", "read_document", "read_records", "read_text"]
