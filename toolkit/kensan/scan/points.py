"""Settling decimal points, which the recogniser drops or takes for dashes, from the ink and the column."""

import re
from collections import Counter
from collections.abc import Mapping

from kensan.scan.engine import Reading
from kensan.scan.lines import Blot, Phrase
from kensan.scan.prepare import TYPE
from kensan.scan.typeface import digit_spans

_DECIMAL = re.compile(r"[-+(]?\d*\.(\d+)\)?")
_POINT_LIKE = (".", "-", ",", "°", "′", "*", " ")
_SEEN = {".": 1.0}
_SUPPOSED = {".": 0.6, "": 0.4}  # no ink shows it, and a point that the printer lost is an erratum


def settle_points(column: Mapping[Phrase, Reading]) -> dict[Phrase, Reading]:
    """Return a column's readings with their points put right. No digit changes."""
    readings = {phrase: _dashes_to_points(phrase, reading) for phrase, reading in column.items()}
    places = Counter(
        len(match[1]) for reading in readings.values() if (match := _DECIMAL.fullmatch(reading.text))
    )
    if places.total() < 0.5 * len(readings) or not places:
        return readings
    usual, count = places.most_common(1)[0]
    fixed = usual if count > 0.8 * len(readings) else None
    return {phrase: _with_point(phrase, reading, fixed) for phrase, reading in readings.items()}


def _is_dot(blot: Blot) -> bool:
    return blot.is_mark and blot.right - blot.left < min(0.45 * TYPE, 2 * (blot.bottom - blot.top))


def _dashes_to_points(phrase: Phrase, reading: Reading) -> Reading:
    if all(_is_dot(blot) for blot in phrase.blots if blot.is_mark):
        for at, odds in enumerate(reading.characters):
            leading = at == 0 and not _is_dot(phrase.blots[0])
            if reading.chosen[at] in (".", "-") and not leading:
                reading = reading.spliced(at, at + 1, {".": odds.get(".", 0) + odds.get("-", 0)})
    return reading


def _with_point(phrase: Phrase, reading: Reading, usual_places: int | None) -> Reading:
    """In a column of decimals, find the one point of a figure."""
    digits = [at for at, character in enumerate(reading.chosen) if character.isdigit()]
    points = [at for at, character in enumerate(reading.chosen) if character == "."]
    if len(points) == 1 and _DECIMAL.fullmatch(reading.text):
        return reading.spliced(points[0], points[0] + 1, _SEEN)
    spans = digit_spans(phrase, reading)
    dots = [
        blot.x
        for blot in phrase.blots
        if _is_dot(blot) and not any(a < blot.x < b for a, b in spans.values())
    ]
    dotted = {sum(left > x for left, _ in spans.values()) for x in dots} - {0}
    if usual_places and usual_places <= len(digits) and (not dotted or usual_places in dotted):
        places = usual_places
    elif len(dotted) == 1 and not points:
        (places,) = dotted
    else:
        return reading
    start = stop = digits[-places]
    while (
        start
        and reading.chosen[start - 1] in _POINT_LIKE
        and (places < len(digits) or reading.chosen[start - 1] != "-")
    ):
        start -= 1
    if points and not any(start <= at < stop for at in points):
        return reading
    inked = bool(dots) or reading.chosen[start:stop] not in ((), (" ",))
    if not inked and places == len(digits):
        return reading  # a whole number among decimals
    reading = reading.spliced(start, stop, _SEEN if inked else _SUPPOSED)
    # Any other point is a speck.
    return Reading(
        tuple(odds for at, odds in enumerate(reading.characters) if at == start or reading.chosen[at] != ".")
    )
