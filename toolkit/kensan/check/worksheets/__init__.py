"""Worked examples: a row for each printed value, and the diagnosis over their chain."""

from kensan.check.worksheets.compare import compare_worksheet
from kensan.check.worksheets.loading import is_worksheet, load_worksheet
from kensan.check.worksheets.model import Step, Worksheet
from kensan.check.worksheets.writing import worksheet_text

__all__ = ["Step", "Worksheet", "compare_worksheet", "is_worksheet", "load_worksheet", "worksheet_text"]
