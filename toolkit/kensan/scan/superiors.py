"""What is set above the line or after a figure: bars over characteristics, and footnote marks."""

import re
from collections.abc import Callable
from statistics import median

import cv2
import numpy as np

from kensan.scan.engine import Engine, Odds, Reading
from kensan.scan.lines import Blot, Phrase, split_at_gaps
from kensan.scan.prepare import TYPE, Page, runs
from kensan.scan.slots import Cell, line_of_print, without

_BAR = "\u0304"
_LOGARITHM = re.compile(r".{0,2}[., ]?\d{3}[\d ]*")
_CHARACTERISTIC = re.compile(r"[1-9](?=[.,]\d{3})")
_UNLIKE_DAGGERS = frozenset("02356789")
_SUPERIOR = dict(zip("0123456789", "°¹²³⁴⁵⁶⁷⁸⁹", strict=True))

CropOf = Callable[[Phrase], np.ndarray]


def read_bars(body: list[list[Cell]], page: Page, engine: Engine) -> None:
    """Put the bar over the characteristic of each logarithm that has one."""
    for c, column in enumerate(zip(*body, strict=True)):
        found = [
            (r, phrase, reading, bar)
            for r, (phrase, reading) in enumerate(column)
            if phrase and _LOGARITHM.fullmatch(reading.text) and (bar := _bar(phrase, page.ink))
        ]
        for r, phrase, reading, bar in found:
            alone = len(found) < max(2, len(column) / 10)
            if alone and len(reading.text) < 6:  # over a short decimal, one stroke is dirt
                continue
            if not _CHARACTERISTIC.match(reading.text) or reading.confidence < 0.9:
                left, _, right, bottom = phrase.box
                reading = _read(page.flat[bar.bottom : bottom, left:right], engine)
            if _CHARACTERISTIC.match("".join(reading.chosen)):
                odds = {_BAR: 0.6, "": 0.4} if alone else {_BAR: 0.95}
                body[r][c] = Cell(Phrase((bar, *phrase.blots)), reading.spliced(1, 1, odds))


def _bar(phrase: Phrase, ink: np.ndarray) -> Blot | None:
    """Find a stroke as wide as the first digit, higher than the other digits, with clear paper over it."""
    tall = [blot for blot in phrase.blots if not blot.is_mark]
    if len(tall) < 2:
        return None
    first, line = tall[0], min(blot.top for blot in tall[1:])
    left, top = max(0, int(first.x - 0.8 * TYPE)), max(0, line - int(0.55 * TYPE))
    window = ink[top : line + TYPE // 4, left : int(first.x + 0.8 * TYPE)]
    above = window[: max(0, line - top - 1)]
    if not above.any():
        return None
    middle = window.shape[1] // 2
    rows = window[:, middle - TYPE // 3 : middle + TYPE // 3].sum(axis=1)
    wide = np.flatnonzero(rows[: len(above)] >= max(0.33 * TYPE, 0.7 * rows[: len(above)].max()))
    if not len(wide):
        return None
    last = int(wide[-1])
    start = int(wide[wide > last - 0.25 * TYPE][0])
    thin = start >= 2 and rows[start - 2] < 0.3 * rows[start]
    parted = rows[last : last + TYPE // 4].min() < 0.6 * rows[last]
    runs_on = window[start : last + 1, [0, -1]].any()
    if not thin or not parted or runs_on or first.bottom - top - last < 0.6 * TYPE:
        return None  # the foot of the row above, or a rule
    return Blot(first.left, top + start, first.right, top + last + 2, 0)


def footnote(
    phrase: Phrase, reading: Reading, crop_of: CropOf, engine: Engine
) -> tuple[Reading, Odds] | None:
    """Part a figure from the star, dagger or the small raised digit after it."""
    if reading.chosen[-1:] == ("*",) and len(reading.chosen) > 1:
        return Reading(reading.characters[:-1]), reading.characters[-1]
    last, tall = phrase.blots[-1], [blot for blot in phrase.blots[:-1] if not blot.is_mark]
    if last.is_mark or not tall or last.left < tall[-1].x:
        return None
    top, bottom = median(blot.top for blot in tall), median(blot.bottom for blot in tall)
    height, text = last.bottom - last.top, reading.text
    raised = all(last.bottom < b.bottom - 0.33 * TYPE and last.top < b.top - 0.1 * TYPE for b in tall)
    if raised and height < 0.75 * TYPE and len(tall) > 1 and last.right - last.left > 0.25 * TYPE:
        counted = sum(map(str.isdigit, text)) == len(split_at_gaps([*tall, last], -2))
        if counted and reading.chosen[-1] in _SUPERIOR and "°" not in text:
            return Reading(reading.characters[:-1]), {_SUPERIOR[text[-1]]: 0.7, text[-1]: 0.3}
    suspect = height > 1.08 * (bottom - top) or text.endswith("+") or sum(map(str.isdigit, text)) <= len(tall)
    if len(tall) < sum(map(str.isdigit, text)) and text[-1] in _UNLIKE_DAGGERS:
        return None
    if not suspect or height < 0.85 * TYPE or last.right - last.left > 0.75 * height:
        return None
    crop, start = crop_of(phrase), last.left - phrase.box.left
    dagger = _dagger(_ink(crop[last.top - phrase.box.top : last.bottom - phrase.box.top, start:]))
    if not dagger:
        return None
    bare = _read(crop[:, : max(blot.right for blot in phrase.blots[:-1]) - phrase.box.left], engine)
    if text[-1:] in _UNLIKE_DAGGERS and text[:-1].replace(" ", "") == bare.text:
        return None
    return bare, {dagger: 0.9}


def _dagger(ink: np.ndarray) -> str | None:
    """A dagger is a central stem that shows beyond its one or two crossbars, at both ends."""
    height, width = ink.shape
    x = np.arange(width) - (width - 1) / 2
    left, right = (np.where(ink, side, 0).max(axis=1) / (width / 2) for side in (-x, x))
    crossed, bare = np.minimum(left, right) > 0.6, np.maximum(left, right) < 0.6
    bars = [(start + stop) / 2 / height for start, stop in runs(crossed)]
    if np.abs(left - right)[bare].max(initial=0) > 0.45:
        return None
    if bare.mean() < 0.5 or crossed[:2].any() or crossed[-2:].any() or not bars or bars[0] > 0.45:
        return None
    return "†" if len(bars) == 1 else "‡" if len(bars) == 2 and bars[1] > 0.55 else None


def _ink(shades: np.ndarray) -> np.ndarray:
    return cv2.threshold(shades, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1].astype(bool)


def _read(crop: np.ndarray, engine: Engine) -> Reading:
    return without(engine.read([line_of_print(crop)])[0].figures, " ")
