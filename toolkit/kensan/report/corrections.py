"""Which printed values are to be corrected, to what, and on whose word."""

from dataclasses import asdict

import pandas as pd

from kensan.check.decisions import targets
from kensan.check.findings import ERRATA, as_findings
from kensan.check.result import Result

CONFIRMED, PROPOSED = "confirmed", "proposed"
PLACE = ["line", "page", "table", "row", "column"]
# The columns of corrections.csv, in order. Scripts rely on them, so add only at the end.
COLUMNS = ["source", *PLACE, "printed", "corrected", "status", "verdict", "cause", "rule", "note"]
COLUMNS += ["id", "entry", "section", "name"]


def corrections(result: Result, *, confirmed_only: bool = False) -> pd.DataFrame:
    """Return a row for each value to correct: `COLUMNS`, and two more that find it in its cell or line.

    It is number `turn`, from 0, of the `alike` values there that have its text.
    """
    found = _with_turns(_candidates(result))
    confirmed, accepted = found["decision"] == "confirmed", found["decision"] == "accepted"
    # What follows from a value that was judged right is not wrong on its account.
    proposed = found["verdict"].isin(ERRATA) & ~found["follows"].isin(found.loc[accepted, "id"].dropna())
    found = found.assign(
        corrected=found["correction"].where(confirmed & (found["correction"] != ""), found["computed"]),
        status=confirmed.map({True: CONFIRMED, False: PROPOSED}),
        decided=confirmed | accepted,
    )
    found = _one_to_a_value(found[found["decided"] | proposed], result)
    wanted = (found["decision"] != "accepted") & (found["corrected"] != "")
    wanted &= found["corrected"] != found["printed"]
    if confirmed_only:
        wanted &= found["status"] == CONFIRMED
    return found.loc[wanted, [*COLUMNS, "turn", "alike"]].reset_index(drop=True)


def misreadings_in_text(findings: pd.DataFrame) -> pd.DataFrame:
    """Return the readings put right outside any cell, in the form of corrections to what was read."""
    text = findings[findings["row"].isna()]
    misread = text["as_read"] != ""
    as_read = text.assign(printed=text["as_read"].where(misread, text["printed"]), corrected=text["printed"])
    return _with_turns(as_read)[misread]


def _with_turns(found: pd.DataFrame) -> pd.DataFrame:
    same = found.groupby(["source", "section", *PLACE, "printed"], dropna=False, sort=False)
    return found.assign(turn=same.cumcount(), alike=same["printed"].transform("size"))


def _candidates(result: Result) -> pd.DataFrame:
    """Return the findings with the text of a wrong or decided one, and confirmed cells with no finding."""
    findings = result.findings
    marked = findings["verdict"].isin(ERRATA) | (findings["decision"] != "")
    found = findings[findings["printed"].isin(findings.loc[marked, "printed"])]
    confirmed = [decision for decision in result.decisions if decision.kind == "confirmed"]
    judged = set(targets(found)) if confirmed else set()
    unjudged = [
        asdict(decision.target)
        | {"decision": "confirmed", "correction": decision.text, "note": decision.note}
        for decision in confirmed
        if decision.target not in judged
    ]
    return pd.concat([found, as_findings(pd.DataFrame(unjudged))], ignore_index=True) if unjudged else found


def _one_to_a_value(found: pd.DataFrame, result: Result) -> pd.DataFrame:
    """Where two checks judged one cell, keep one row, and a person's word before kensan's."""
    # In the corpus each section numbers its tables afresh, and no two share one.
    files = [work.source for work in result.works if work.document]
    ranked = found.sort_values("decided", ascending=False, kind="stable")
    repeated = ranked.duplicated(["source", *PLACE, "printed", "turn"])
    return ranked[~(repeated & ranked["row"].notna() & ranked["source"].isin(files))].sort_index()
