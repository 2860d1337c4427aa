"""Values counted by verdict, for a section, a work or a whole run."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import pandas as pd

from kensan.check.findings import ERRATA, Verdict


@dataclass(frozen=True)
class Tally:
    """Givens were used but not recomputed, so they count under no verdict."""

    by_verdict: Mapping[Verdict, int]
    givens: int
    entry_ids: frozenset[int]  # one erratum may reach into several sections

    @property
    def entries(self) -> int:
        return len(self.entry_ids)

    @property
    def checked(self) -> int:
        return sum(self.by_verdict.values()) - self.by_verdict[Verdict.DAMAGED]

    @property
    def wrong(self) -> int:
        return sum(self.by_verdict[verdict] for verdict in ERRATA)


def tally_of(findings: pd.DataFrame) -> Tally:
    verdicts, computed, rules = (findings[name].to_numpy() for name in ("verdict", "computed", "rule"))
    ok = verdicts == Verdict.OK.value
    givens = int((computed[ok & (rules == "")] == "").sum())
    flagged = findings.loc[~ok, ["id", "entry", "verdict"]]
    counts = Counter(flagged["verdict"].tolist()) + Counter({Verdict.OK: int(ok.sum()) - givens})
    errata = flagged[flagged["verdict"].isin(ERRATA)]
    entries = frozenset(errata["entry"].fillna(errata["id"]).tolist())
    return Tally({verdict: counts[verdict] for verdict in Verdict}, givens, entries)


def total_of(tallies: Iterable[Tally]) -> Tally:
    parts = list(tallies)
    return Tally(
        {verdict: sum(part.by_verdict[verdict] for part in parts) for verdict in Verdict},
        sum(part.givens for part in parts),
        frozenset().union(*(part.entry_ids for part in parts)),
    )
