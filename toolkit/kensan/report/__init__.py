"""The errata report: one HTML file that opens offline, and the findings as CSV."""

from kensan.report.write import write_report

__all__ = ["write_report"]
