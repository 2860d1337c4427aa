"""What discovery finds: the same specs and worksheets that a user would write."""

from dataclasses import dataclass
from typing import Any

from kensan.check.result import Omission
from kensan.check.worksheets import Worksheet

SpecEntries = dict[str, Any]  # the keys of a spec's TOML file
Cell = tuple[int | None, int, int, int]  # page, table, row and column, as in the findings


@dataclass(frozen=True)
class Found:
    specs: tuple[SpecEntries, ...] = ()
    worksheets: tuple[Worksheet, ...] = ()
    omissions: tuple[Omission, ...] = ()  # what was left alone, and why
