"""Headings that do not run across: turned on their side, or written downwards in Japanese or Chinese."""

import re
from collections.abc import Sequence
from itertools import pairwise

import cv2
import numpy as np

from kensan.document import Box
from kensan.scan.engine import Engine, Reading
from kensan.scan.lines import Blot, Phrase
from kensan.scan.prepare import TYPE, Page, block, runs
from kensan.scan.slots import Cell, line_of_print

_TALLEST = 20 * TYPE
_IDEOGRAPH = re.compile("[\u3040-\u30ff\u3400-\u9fff]")
_WORD = re.compile(r"[A-Za-z]{2}|\d{4}$|\d\.\d")  # or a year, or a decimal
_SURE = 0.9


def upright_heading(
    cells: Sequence[Cell], left: int, right: int, foot: int, page: Page, across: np.ndarray, engine: Engine
) -> Cell | None:
    """Read the heading that ends above `foot`, if it runs up or down. `cells` is how it reads across."""
    box = _heading_box(left, right, foot, page.ink, across)
    if box is None or box.bottom - box.top < 1.7 * TYPE:
        return None
    readings = [reading for phrase, reading in cells if phrase and phrase.box.bottom > box.top]
    if any(_sure(reading) > max(2, 0.7 * len(reading.text)) for reading in readings):
        return None
    window = np.s_[box.top : box.bottom, box.left : box.right]
    shades, ink = page.flat[window], page.ink[window]
    strips = _strips(ink)
    if not strips or any(stop - start > min(2.2 * TYPE, 0.8 * len(ink)) for start, stop in strips):
        return None
    lines = [(shades[:, start:stop], ink[:, start:stop]) for start, stop in strips]
    to_beat = sum(map(_sure, readings))
    phrase = Phrase((Blot(*box, 0),))
    # Most turned headings read from the foot of the page; vertical writing runs from the right.
    best = _read([np.rot90(_close(*line), -1) for line in lines], " ", engine)
    if _sure(best) < 0.8 * len(best.text) or len(best.text) < 3:
        best = max(best, _read([np.rot90(_close(*line)) for line in lines[::-1]], " ", engine), key=_sure)
    if _sure(best) > max(to_beat, 2, 0.6 * len(best.text)) and _WORD.search(best.text):
        return Cell(phrase, best)
    if any(len(reading.text) > len(strips) and _sure(reading) > len(strips) for reading in readings):
        return None
    down = _read([_set_across(*line) for line in lines[::-1]], "", engine)
    rows = len(_IDEOGRAPH.findall(down.text)) / len(strips)
    if rows > len(strips) and _sure(down) >= max(to_beat - 1, 0.5 * len(down.text)):
        return Cell(phrase, down)
    return None


def _sure(reading: Reading) -> int:
    pairs = zip(reading.characters, reading.chosen, strict=True)
    return sum(odds[sign] > _SURE and sign.isalnum() for odds, sign in pairs)


def _runs(mask: np.ndarray, gap: float = 0) -> list[list[int]]:
    """Return the starts and stops of the stretches of a mask, bridging gaps up to a width."""
    bridged: list[list[int]] = []
    for start, stop in runs(mask > 0):
        if bridged and start - bridged[-1][1] <= gap:
            bridged[-1][1] = stop
        else:
            bridged.append([start, stop])
    return bridged


def _heading_box(left: int, right: int, foot: int, ink: np.ndarray, across: np.ndarray) -> Box | None:
    """Find the lowest block of print over a column. A rule or a wide space ends it."""
    top = max(0, foot - _TALLEST)
    if foot <= top:
        return None
    window = np.s_[top:foot, left:right]
    solid = cv2.morphologyEx(ink[window], cv2.MORPH_OPEN, np.ones((2, 2), np.uint8)).astype(bool)
    ruled = cv2.dilate(across[window], block(0, 0.3)).mean(axis=1) > 0.5
    solid[ruled] = False
    for start, stop in reversed(_runs(~ruled)):
        blocks = [
            run for run in _runs(solid[start:stop].max(axis=1), 1.5 * TYPE) if run[1] - run[0] > TYPE / 2
        ]
        if blocks:
            first, last = (start + y for y in blocks[-1])
            spans = [s for s in _runs(solid[first:last].max(axis=0), 0.3 * TYPE) if s[1] - s[0] > 0.4 * TYPE]
            return Box(left + spans[0][0], top + first, left + spans[-1][1], top + last) if spans else None
    return None


def _strips(ink: np.ndarray) -> list[list[int]]:
    """Return the upright lines of a heading. The parts of a character, and the dot of an i, stay with it."""
    strips: list[list[int]] = []
    for start, stop in _runs(ink.max(axis=0)):
        if strips and min(stop - start, strips[-1][1] - strips[-1][0]) < 0.45 * TYPE:
            strips[-1][1] = stop
        else:
            strips.append([start, stop])
    return strips


def _close(shades: np.ndarray, ink: np.ndarray) -> np.ndarray:
    rows = np.flatnonzero(ink.any(axis=1))
    return shades[rows[0] : rows[-1] + 1]


def _set_across(shades: np.ndarray, ink: np.ndarray) -> np.ndarray:
    """Cut a line of vertical writing into its square characters, and set them side by side."""
    side = max(shades.shape[1], TYPE)
    characters: list[list[int]] = []
    for start, stop in _runs(ink.max(axis=1)):
        if characters and stop - characters[-1][0] <= 1.12 * side:
            characters[-1][1] = stop
        else:
            cuts = np.linspace(start, stop, max(1, round((stop - start) / side)) + 1).astype(int).tolist()
            characters += map(list, pairwise(cuts))
    height = max(stop - start for start, stop in characters)
    squares = []
    for start, stop in characters:
        spare = height - (stop - start)
        margins = (spare // 2, spare - spare // 2), (1, 1)
        squares.append(np.pad(shades[start:stop], margins, constant_values=255))
    return np.hstack(squares)


def _read(lines: Sequence[np.ndarray], between: str, engine: Engine) -> Reading:
    read = engine.read([line_of_print(np.ascontiguousarray(line)) for line in lines])
    characters = [odds for line in read for odds in ({between: 1.0}, *line.words.characters)]
    return Reading(tuple(characters[1:]))
