"""What is set above the line or after a figure: bars over characteristics, and footnote marks."""

import re
from collections.abc import Callable, Mapping
from statistics import median

import cv2
import numpy as np

from kensan.scan.engine import Engine, Odds, Reading
from kensan.scan.lines import Phrase, enclosing, split_at_gaps
from kensan.scan.prepare import TYPE
from kensan.scan.slots import line_of_print

_BAR = "\u0304"
_LOGARITHM = re.compile(r".{0,2}[., ]?\d{3}[\d ]*")
_CHARACTERISTIC = re.compile(r"[1-9](?=[.,]\d{3})")
_SUPERIOR = dict(zip("0123456789", "°¹²³⁴⁵⁶⁷⁸⁹", strict=True))

CropOf = Callable[[Phrase], np.ndarray]


def with_bars(column: Mapping[Phrase, Reading], crop_of: CropOf, engine: Engine) -> dict[Phrase, Reading]:
    """Return the readings of the logarithms whose first digit has a bar over it."""
    barred = {}
    for phrase, reading in column.items():
        first, *rest = phrase.blots
        if len(rest) < 3 or not _LOGARITHM.fullmatch(reading.text):
            continue
        lead = [blot for blot in phrase.blots if blot.x <= first.right]
        others = [blot.top for blot in phrase.blots[len(lead) :] if not blot.is_mark]
        if not others or (rise := min(others) - phrase.box.top) < 0.12 * TYPE:
            continue
        crop, width = crop_of(phrase), enclosing(lead).right - phrase.box.left
        ink = _ink(crop[:, :width])
        rows = ink.sum(axis=1)
        if width > 1.1 * TYPE or rows[:rise].max() < max(0.3 * TYPE, 0.7 * width):
            continue
        peak = int(rows[:rise].argmax())
        neck = peak + int(rows[peak : peak + TYPE // 4 + 1].argmin())
        if rows[neck] > 0.6 * rows[peak] or rows[neck:].astype(bool).sum() < 0.55 * TYPE:
            continue
        if not _CHARACTERISTIC.match(reading.text) or reading.confidence < 0.9:
            reading = _read(crop[min(neck, rise) :], engine)
        if _CHARACTERISTIC.match(reading.text):
            barred[phrase] = reading
    return barred


def barred(reading: Reading) -> Reading:
    return reading.spliced(1, 1, {_BAR: 0.95})


def footnote(
    phrase: Phrase, reading: Reading, crop_of: CropOf, engine: Engine
) -> tuple[Reading, Odds] | None:
    """Part a figure from the dagger or the small raised digit after it."""
    last, tall = phrase.blots[-1], [blot for blot in phrase.blots[:-1] if not blot.is_mark]
    if last.is_mark or not tall or last.left < tall[-1].x:
        return None
    top, bottom = median(blot.top for blot in tall), median(blot.bottom for blot in tall)
    height, text = last.bottom - last.top, reading.text
    if last.bottom < bottom - 0.33 * TYPE and last.top < top - 0.08 * TYPE and height < 0.75 * TYPE:
        counted = sum(map(str.isdigit, text)) == len(split_at_gaps([*tall, last], -2))
        if counted and reading.chosen[-1] in _SUPERIOR and "°" not in text:
            return Reading(reading.characters[:-1]), {_SUPERIOR[text[-1]]: 0.7, text[-1]: 0.3}
    suspect = height > 1.08 * (bottom - top) or text.endswith("+") or sum(map(str.isdigit, text)) <= len(tall)
    if not suspect or height < 0.85 * TYPE or last.right - last.left > 0.75 * height:
        return None
    crop, start = crop_of(phrase), last.left - phrase.box.left
    dagger = _dagger(_ink(crop[last.top - phrase.box.top : last.bottom - phrase.box.top, start:]))
    if not dagger:
        return None
    return _read(crop[:, : max(blot.right for blot in phrase.blots[:-1]) - phrase.box.left], engine), {
        dagger: 0.9
    }


def _dagger(ink: np.ndarray) -> str | None:
    """A dagger is a central stem that shows beyond its one or two crossbars, at both ends."""
    height, width = ink.shape
    x = np.arange(width) - (width - 1) / 2
    left, right = (np.where(ink, side, 0).max(axis=1) / (width / 2) for side in (-x, x))
    crossed, bare = np.minimum(left, right) > 0.6, np.maximum(left, right) < 0.6
    bars = np.flatnonzero(np.diff(crossed, prepend=False, append=False)).reshape(-1, 2).mean(axis=1) / height
    if bare.mean() < 0.5 or crossed[:2].any() or crossed[-2:].any() or not len(bars) or bars[0] > 0.45:
        return None
    return "†" if len(bars) == 1 else "‡" if len(bars) == 2 and bars[1] > 0.55 else None


def _ink(shades: np.ndarray) -> np.ndarray:
    return cv2.threshold(shades, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1].astype(bool)


def _read(crop: np.ndarray, engine: Engine) -> Reading:
    figures = engine.read([line_of_print(crop)])[0].figures
    return Reading(
        tuple(odds for odds, sign in zip(figures.characters, figures.chosen, strict=True) if sign != " ")
    )
