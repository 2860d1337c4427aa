"""Which digit a work prints for which."""

import re
from collections import Counter

import pandas as pd

from kensan.check.findings import Verdict
from kensan.notation import plain_text
from kensan.notation.glyphs import fold, fold_chinese

Confusions = Counter[tuple[int, int]]  # by printed digit and right digit


def digit_confusions(findings: pd.DataFrame) -> dict[str, Confusions]:
    """Count, for each source, the errata that are wrong in exactly one digit.

    Only the value that heads an erratum counts: the digits of the rest come of arithmetic or of a shift.
    """
    wrong = findings[findings["verdict"].isin([Verdict.SLIP, Verdict.CARRIED])]
    wrong = wrong[wrong["entry"].fillna(wrong["id"]) == wrong["id"]]
    counts: dict[str, Confusions] = {}
    for source, printed, computed in zip(wrong["source"], wrong["printed"], wrong["computed"], strict=True):
        ours, right = _digits(printed), _digits(computed)
        if len(ours) == len(right):
            changes = [(int(a), int(b)) for a, b in zip(ours, right, strict=True) if a != b]
            if len(changes) == 1:
                counts.setdefault(source, Counter()).update(changes)
    return counts


def _digits(text: str) -> list[str]:
    return re.findall("[0-9]", fold_chinese(fold(plain_text(text))))
