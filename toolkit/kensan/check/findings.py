"""The findings frame: a row for every printed value that was checked or used."""

from enum import StrEnum

import pandas as pd

from kensan.check.columns import typed_column


class Verdict(StrEnum):
    OK = "ok"
    LAST_PLACE = "last_place"
    SLIP = "slip"
    CARRIED = "carried"
    CONSEQUENCE = "consequence"
    DOUBTFUL = "doubtful"
    DAMAGED = "damaged"


ERRATA = (Verdict.SLIP, Verdict.CARRIED, Verdict.CONSEQUENCE)

# The columns of findings.csv, in order. Scripts rely on them, so add only at the end.
COLUMNS = {
    "source": "object",
    "line": "Int64",
    "page": "Int64",
    "table": "Int64",  # Table.number
    "row": "Int64",  # from 1, heading rows included, so that it indexes Table.cells
    "column": "Int64",
    "printed": "object",
    "computed": "object",  # in the notation of `printed`; "" where nothing was computed
    "units_off": "float64",  # printed minus computed as it is shown, so a whole number
    "verdict": "object",
    "cause": "object",
    "rule": "object",
    "id": "Int64",  # from 1, unique in a run
    "entry": "Int64",  # for a flagged value, the id that heads its erratum: its own when it stands alone
    "follows": "Int64",  # for a consequence, the id of the finding it follows from
    "section": "object",  # Section.key
    "name": "object",  # what the value is: its arguments in a table, its name in a worksheet
    "working": "object",  # for a flagged value, the rule with the numbers put in
    "residual": "float64",  # printed minus the unrounded value, in units of the last place
    "decision": "object",  # "confirmed", "accepted" or "misread", where a person has decided
    "correction": "object",  # what that person says should stand for a confirmed misprint
    "note": "object",
    "as_read": "object",  # for a misreading, the text that `printed` replaces
}


def as_findings(frame: pd.DataFrame) -> pd.DataFrame:
    """Return exactly the findings columns, typed, with blanks for those that `frame` lacks."""
    given = frame.reset_index(drop=True)
    columns = {
        name: typed_column(given, name, dtype, "" if dtype == "object" else None)
        for name, dtype in COLUMNS.items()
    }
    return pd.DataFrame(columns, copy=False)
