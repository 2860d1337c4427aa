"""Settling decimal points, which the recogniser drops or takes for dashes, from the ink and the column."""

import re
from collections import Counter
from collections.abc import Mapping
from statistics import median

from kensan.scan.engine import Reading
from kensan.scan.lines import Blot, Phrase
from kensan.scan.prepare import TYPE
from kensan.scan.typeface import digit_spans

_DECIMAL = re.compile(r"[-+(]?(\d*)\.(\d+)\)?")
_GROUPED = re.compile(r"\d[, ]\d{3}")
_ONE_MARK = re.compile(r"[-+]?\d+[.,] ?\d+")
_HANGING = 0.12 * TYPE
_POINT_LIKE = (".", "-", ",", "°", "′", "*", " ")
_SEEN = {".": 1.0}
_BLURRED = {".": 0.65, "": 0.35}
SUPPOSED = {".": 0.6, "": 0.4}  # no ink shows it: it stays only if faint.py finds a trace


def settle_points(column: Mapping[Phrase, Reading]) -> dict[Phrase, Reading]:
    """Return a column's readings with their points put right. No digit changes."""
    readings = {phrase: _dashes_to_points(phrase, reading) for phrase, reading in column.items()}
    readings = {phrase: _point_to_minus(phrase, reading) for phrase, reading in readings.items()}
    readings |= _commas(readings)
    decimals = [match for reading in readings.values() if (match := _DECIMAL.fullmatch(reading.text))]
    if not decimals or len(decimals) < 0.5 * len(readings):
        return {phrase: _without_speck(phrase, reading) for phrase, reading in readings.items()}
    places = _usual([len(match[2]) for match in decimals], len(readings))
    digits = _usual([len(match[1] + match[2]) for match in decimals], len(readings))
    return {phrase: _with_point(phrase, reading, places, digits) for phrase, reading in readings.items()}


def settle_stops(headings: Mapping[Phrase, Reading]) -> dict[Phrase, Reading]:
    """Read `In,` as `In.` in a row of headings where that is how most end."""
    endings = Counter(reading.text[-3:] for reading in headings.values())
    settled = dict(headings)
    for phrase, reading in headings.items():
        if reading.text.endswith(",") and endings[reading.text[-3:-1] + "."] > len(headings) / 2:
            at = "".join(reading.chosen).rindex(",")
            settled[phrase] = reading.spliced(at, at + 1, _SEEN)
    return settled


def _without_speck(phrase: Phrase, reading: Reading) -> Reading:
    """Among whole numbers, a dot that stands well before a figure is more likely dirt than a point."""
    first, *rest = phrase.blots
    if reading.chosen[:1] == (".",) and rest and rest[0].left - first.right > 0.35 * TYPE:
        return reading.spliced(0, 1, {"": 0.6, ".": 0.4})
    return reading


def _usual(counts: list[int], cells: int) -> int | None:
    usual, times = Counter(counts).most_common(1)[0]
    return usual if times > 0.85 * cells else None


def _is_dot(blot: Blot) -> bool:
    return blot.is_mark and blot.right - blot.left < min(0.45 * TYPE, 2 * (blot.bottom - blot.top))


def _dashes_to_points(phrase: Phrase, reading: Reading) -> Reading:
    if all(_is_dot(blot) for blot in phrase.signs):
        for at, odds in enumerate(reading.characters):
            leading = at == 0 and not _is_dot(phrase.blots[0])
            if reading.chosen[at] in (".", "-") and not leading:
                reading = reading.spliced(at, at + 1, {".": odds.get(".", 0) + odds.get("-", 0)})
    return reading


def _point_to_minus(phrase: Phrase, reading: Reading) -> Reading:
    """A figure has one point, so an oblong mark before it, at mid-height, is its sign."""
    first = phrase.blots[0]
    if reading.chosen[:1] == (".",) and _DECIMAL.fullmatch(reading.text[1:]):
        oblong = first.right - first.left > 1.4 * (first.bottom - first.top)
        if oblong and abs(first.y - phrase.y) < 0.25 * TYPE:
            return reading.spliced(0, 1, {"-": 0.9})
    return reading


def _commas(column: Mapping[Phrase, Reading]) -> dict[Phrase, Reading]:
    """A comma hangs below the line. Where most of a column's marks do, those read as points are commas."""
    drops = {phrase: _drop(phrase) for phrase, reading in column.items() if _ONE_MARK.fullmatch(reading.text)}
    heard = sum("," in column[phrase].text for phrase in drops) > max(1, 0.1 * len(drops))
    hanging = 1 if heard else _HANGING  # a faint tail leaves little below the line
    if not drops or median(drops.values()) < hanging:
        return {}
    commas = {}
    for phrase, drop in drops.items():
        if "." in (reading := column[phrase]).chosen and drop >= hanging / 2:
            at = reading.chosen.index(".")
            commas[phrase] = reading.spliced(at, at + 1, {",": 0.95})
    return commas


def _drop(phrase: Phrase) -> float:
    """Return how far the lowest upright mark reaches below the digits."""
    feet = [blot.bottom for blot in phrase.blots if blot.bottom - blot.top > 0.6 * TYPE]
    marks = [b.bottom for b in phrase.blots if 1.1 * (b.right - b.left) < b.bottom - b.top <= 0.6 * TYPE]
    return max(marks) - min(feet) if marks and feet else 0


def _with_point(
    phrase: Phrase, reading: Reading, usual_places: int | None, usual_digits: int | None
) -> Reading:
    """In a column of decimals, find the one point of a figure."""
    digits = [at for at, character in enumerate(reading.chosen) if character.isdigit()]
    points = [at for at, character in enumerate(reading.chosen) if character == "."]
    if len(points) == 1 and _DECIMAL.fullmatch(reading.text):
        return reading.spliced(points[0], points[0] + 1, _SEEN)
    spans = digit_spans(phrase, reading)
    dots = [blot.x for blot in phrase.signs if _is_dot(blot)]
    dotted = {sum(left > x for left, _ in spans.values()) for x in dots} - {0}
    if usual_places and usual_places <= len(digits) and (not dotted or usual_places in dotted):
        places = usual_places
    elif len(dotted) == 1 and not points:
        (places,) = dotted
    else:
        return reading
    inked = bool(dots) or any(
        sign != " " for sign in reading.chosen[digits[0] : digits[-1]] if not sign.isdigit()
    )
    if not inked and usual_digits != len(digits):
        return reading  # a whole number among decimals
    if any(sign not in _POINT_LIKE and not sign.isdigit() for sign in reading.chosen[digits[0] : digits[-1]]):
        return reading
    if len(digits) > (usual_digits or 0) + 1 and (len(points) > 1 or _GROUPED.search(reading.text)):
        return reading  # several numbers, or groups of digits
    seen = places in dotted or (usual_digits == len(digits) and inked)
    # Any other mark among the digits is a speck.
    figure = [reading.characters[at] for at in digits]
    figure.insert(
        len(digits) - places,
        _SEEN if seen else _BLURRED if inked else SUPPOSED,
    )
    return reading.spliced(min(digits[:1] + points[:1]), digits[-1] + 1, *figure)
