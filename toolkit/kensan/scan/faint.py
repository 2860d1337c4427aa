"""Decimal points too faint to count as ink. The column says where to look; the paper must show a trace.

Where it shows only the room for a point, the point stays, and the cell is doubtful.
"""

import re
from collections import Counter
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

import cv2
import numpy as np

from kensan.scan.engine import Reading
from kensan.scan.lines import Blot, Phrase, split_at_gaps
from kensan.scan.points import SUPPOSED
from kensan.scan.prepare import TYPE
from kensan.scan.slots import Cell, without

_POINTLESS = re.compile(r"[-+]?\d+( \d+)?")
_DECIMAL = re.compile(r"[-+]?\d*\.\d+")
_SAMPLE = 6
_RADIUS = TYPE // 6
_RING = [(round(_RADIUS * np.sin(turn)), round(_RADIUS * np.cos(turn))) for turn in np.arange(8) * np.pi / 4]
_MISSING = {"": 0.6, ".": 0.4}  # a point that the printer lost is an erratum, but a doubtful one
_FAINTEST, _TRACE, _PLAIN = 0.02, 0.05, 0.09  # of the depth of the figure's own ink


class _Trace(NamedTuple):
    strength: float
    places: int
    rise: float  # over the foot of the figure


def read_faint_points(body: list[list[Cell]], flat: np.ndarray) -> None:
    for c, column in enumerate(zip(*body, strict=True)):
        figures = {r: (phrase, reading) for r, (phrase, reading) in enumerate(column) if phrase}
        open_ = {r: figure for r, figure in figures.items() if _is_open(figure[1])}
        if not open_:
            continue
        pointed = [f for r, f in figures.items() if r not in open_ and _DECIMAL.fullmatch(f[1].text)]
        if decimals := len(pointed) > 0.2 * len(figures):
            models = _sample(pointed, flat)
            places = {len(reading.text.partition(".")[2]) for _, reading in pointed}
            leading = any(reading.text.lstrip("+-").startswith(".") for _, reading in pointed)
        else:  # it takes nearly all of a column, in agreement, to show that all its points are faint
            models = _sample(list(open_.values()), flat)
            counts = Counter(trace.places for trace in models)
            places = {n for n, count in counts.items() if count >= max(3, 0.8 * min(_SAMPLE, len(open_)))}
            leading = True
        rise = median(trace.rise for trace in models) if models else None
        for r, (phrase, reading) in open_.items():
            supposed = SUPPOSED in reading.characters
            expected = {len(reading.text.partition(".")[2])} if supposed else places
            digits = sum(map(str.isdigit, reading.text))
            traces = [
                trace
                for trace in (_traces(phrase, reading, flat) if expected else ())
                if (trace.places in expected or (decimals and not supposed and trace.strength > _PLAIN))
                and (leading or trace.places < digits)
                and trace.strength > (_FAINTEST if supposed else _TRACE)
                and (supposed or rise is None or abs(trace.rise - rise) < 0.17 * TYPE)
            ]
            if traces:
                body[r][c] = Cell(phrase, _with_point(reading, max(traces)))
            elif supposed and not _leaves_room(phrase, reading):
                at = reading.characters.index(SUPPOSED)
                body[r][c] = Cell(phrase, reading.spliced(at, at + 1, _MISSING))


def _sample(figures: Sequence[tuple[Phrase, Reading]], flat: np.ndarray) -> list[_Trace]:
    """Return the plainest trace in each of a few figures."""
    some = figures[:: max(1, len(figures) // _SAMPLE)][:_SAMPLE]
    found = (_traces(phrase, reading, flat) for phrase, reading in some)
    return [max(traces) for traces in found if traces and max(traces).strength > _TRACE]


def _leaves_room(phrase: Phrase, reading: Reading) -> bool:
    """Tell whether the figures stand apart just where the point belongs: it was set, but took no ink."""
    tall = [blot for blot in phrase.blots if not blot.is_mark]
    places = len(reading.text.partition(".")[2])
    if len(tall) != sum(map(str.isdigit, reading.text)) or not 0 < places < len(tall) or len(tall) < 3:
        return False
    strides = np.diff([blot.x for blot in tall])
    return bool(strides[-places] > 1.25 * np.median(np.delete(strides, -places)))


def _is_open(reading: Reading) -> bool:
    return SUPPOSED in reading.characters or bool(_POINTLESS.fullmatch(reading.text))


def _with_point(reading: Reading, trace: _Trace) -> Reading:
    bare = without(reading, ". ")
    at = [at for at, sign in enumerate(bare.chosen) if sign.isdigit()][-trace.places]
    plain = trace.strength > (_TRACE if SUPPOSED in reading.characters else _PLAIN)
    return bare.spliced(at, at, {".": 0.95} if plain else SUPPOSED)


def _traces(phrase: Phrase, reading: Reading, flat: np.ndarray) -> list[_Trace]:
    """Find the plainest round spot in each space between digits, and just before the first."""
    tall = [blot for blot in phrase.blots if not blot.is_mark]
    if not tall:
        return []
    spans = [(run[0].left, max(blot.right for blot in run)) for run in split_at_gaps(tall, 0.2 * TYPE)]
    spans = spans[reading.text.startswith("+") and spans[0][1] - spans[0][0] < 1.2 * TYPE :]
    foot = int(median(blot.bottom for blot in tall))
    left, top = tall[0].left - TYPE, foot - TYPE
    if min(left, top) < 0 or not spans:
        return []
    shades = flat[top : foot + TYPE // 3, left : phrase.box.right]
    depth = 255 - cv2.GaussianBlur(shades.astype(np.float32), (0, 0), 1.2)
    # How far each pixel stands out from the second darkest of those round it: one may be a digit's edge.
    padded = cv2.copyMakeBorder(depth, _RADIUS, _RADIUS, _RADIUS, _RADIUS, cv2.BORDER_REPLICATE)
    darkest = second = np.zeros_like(depth)
    for y, x in _RING:
        beside = padded[_RADIUS + y :, _RADIUS + x :][: len(depth), : depth.shape[1]]
        darkest, second = np.maximum(darkest, beside), np.maximum(second, np.minimum(darkest, beside))
    spots = (depth - second)[TYPE // 4 : TYPE + 1] / max(1, depth.max() - depth.min())
    digits, widths = sum(map(str.isdigit, reading.text)), np.diff(spans).ravel()
    traces = []
    for n, (start, _) in enumerate(spans):
        after = spans[n - 1][1] + 2 if n else start - int(0.55 * TYPE)
        gap = spots[:, after - left : start - 2 - left]
        places = round(digits * widths[n:].sum() / widths.sum())
        if gap.size and places:
            rise = len(gap) - int(gap.max(axis=1).argmax())
            traces.append(_Trace(float(gap.max()), _places(tall, start, digits) or places, rise))
    return traces


def _places(tall: list[Blot], start: int, digits: int) -> int | None:
    """Count the digits from `start` on, where each is one blot."""
    return sum(blot.left >= start for blot in tall) if len(tall) == digits else None
