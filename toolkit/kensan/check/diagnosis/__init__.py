"""From what the suites flagged to verdicts, likely causes and entries."""

from kensan.check.diagnosis.misprints import likely_cause
from kensan.check.diagnosis.remarks import remarks
from kensan.check.diagnosis.verdicts import diagnose

__all__ = ["diagnose", "likely_cause", "remarks"]
