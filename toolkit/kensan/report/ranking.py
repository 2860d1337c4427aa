"""The order in which errata matter, and the kinds by which a reader filters them."""

import re
from functools import lru_cache

import numpy as np
import pandas as pd

from kensan.check.diagnosis.causes import EITHER, UNEXPLAINED
from kensan.check.findings import Verdict

# Each verdict that can head an entry, and its index in wording.TIERS.
_TIERS = {Verdict.CARRIED: 0, Verdict.CONSEQUENCE: 0, Verdict.SLIP: 1, Verdict.DOUBTFUL: 2}

_DIGITS = re.compile(r"\S+ for \S+( and \S+ for \S+)*(?=,|$)")


def ranked(heads: pd.DataFrame, members: pd.DataFrame) -> pd.DataFrame:
    """Return the heads of entries, the most important first, each with its `tier` and its `reach`."""
    following = members.loc[members["verdict"] == Verdict.CONSEQUENCE, "entry"]
    reach, covered = (
        heads["entry"].map(entries.value_counts()).fillna(0).to_numpy(int)
        for entries in (following, members["entry"])
    )
    tier = heads["verdict"].map(_TIERS).to_numpy(int)
    order = np.lexsort((heads["position"].to_numpy(), -covered, -reach, tier))
    return heads.assign(reach=reach, tier=tier).iloc[order]


def positions(rows: pd.DataFrame) -> "pd.Series[int]":
    """Number the rows in the order in which a reader of the works would meet them."""
    places = rows[["page", "line", "table", "row", "column"]].fillna(0).to_numpy(int)
    order = np.lexsort((*places.T[::-1], pd.factorize(rows["source"])[0]))
    return pd.Series(np.argsort(order), index=rows.index)


@lru_cache(maxsize=4096)
def cause_kind(verdict: Verdict, cause: str) -> str:
    """Return a cause without its particulars: "3 for 8" and "0 for 1" are of one kind."""
    if verdict == Verdict.OK:
        return ""
    if verdict == Verdict.DAMAGED:
        return "damaged"
    if verdict == Verdict.CONSEQUENCE:
        return "follows from an earlier value"
    first = cause.partition(";")[0].partition(EITHER)[0]
    if digits := _DIGITS.match(first):
        return "two digits wrong" if digits[1] else "one digit for another"
    return first.partition(":")[0] or UNEXPLAINED
