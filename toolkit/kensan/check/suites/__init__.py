"""Great Expectations suites, stored as JSON, which decide what in a batch of comparisons is flagged.

Importing Great Expectations takes seconds, so import this package only when there is something to judge.
"""

from kensan.check.suites.loading import load_suites
from kensan.check.suites.running import run_suites

__all__ = ["load_suites", "run_suites"]
