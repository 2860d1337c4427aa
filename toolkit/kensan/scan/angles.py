"""Degree, minute and second marks, which the recogniser drops or confuses, from the ink and the column."""

import re
from collections import Counter
from collections.abc import Mapping

from kensan.scan.engine import Engine, Reading
from kensan.scan.lines import Phrase, split_at_gaps
from kensan.scan.prepare import TYPE
from kensan.scan.slots import line_of_print
from kensan.scan.superiors import CropOf

_ANGLE = re.compile(r"[-+]?\d{1,3}(°\d\d′(?:\d\d(?:″|\.\d+″|″\.\d+))?|°\d\d\.\d+′|′\d\d(?:\.\d+)?″)")
_MARKS = "°′″"


def settle_angles(column: Mapping[Phrase, Reading], crop_of: CropOf, engine: Engine) -> dict[Phrase, Reading]:
    """Give an angle the marks that most of its column has, if as many marks are printed in it."""
    matches = {phrase: _ANGLE.fullmatch(reading.text.replace(" ", "")) for phrase, reading in column.items()}
    forms = Counter(re.sub(r"\d", "0", match[1]) for match in matches.values() if match)
    if forms.total() < max(2, 0.4 * len(column)):
        return {}
    form = forms.most_common(1)[0][0]
    settled = {}
    for phrase, reading in column.items():
        if matches[phrase] or _raised_marks(phrase) != sum(map(form.count, _MARKS)):
            continue
        tall = sum(blot.bottom - blot.top > 0.6 * TYPE for blot in phrase.blots)
        if sum(map(str.isdigit, reading.text)) > tall:  # a mark may have been taken for a digit
            reading = engine.read([line_of_print(crop_of(phrase))])[0].figures
        digits = [at for at, sign in enumerate(reading.chosen) if sign.isdigit()]
        first = len(digits) - form.count("0")
        if not 0 < first <= 3:
            continue
        rest = (reading.characters[at] for at in digits[first:])
        tail = [next(rest) if sign == "0" else {sign: 0.9 if len(digits) == tall else 0.6} for sign in form]
        head = [reading.characters[at] for at in digits[:first]]
        settled[phrase] = reading.spliced(digits[0], len(reading.characters), *head, *tail)
    return settled


def _raised_marks(phrase: Phrase) -> int:
    foot = max(blot.bottom for blot in phrase.blots)
    return len(split_at_gaps([blot for blot in phrase.blots if blot.bottom < foot - 0.4 * TYPE], 0.5 * TYPE))
