"""The small expression language of specs and worksheets. It is parsed, never passed to eval."""

from kensan.formula.formula import Formula
from kensan.formula.tree import FormulaError, FormulaLimitError

__all__ = ["Formula", "FormulaError", "FormulaLimitError"]
