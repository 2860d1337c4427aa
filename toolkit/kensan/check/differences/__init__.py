"""Checking a table of an unknown function by the smoothness of its differences."""

from kensan.check.differences.estimates import Estimates, estimate
from kensan.check.differences.noise import ROUNDING
from kensan.check.differences.windows import HIGHEST_ORDER

__all__ = ["HIGHEST_ORDER", "ROUNDING", "Estimates", "estimate"]
