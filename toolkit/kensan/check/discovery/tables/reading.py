"""How a column of figures is meant: of the ways to read it, the one that runs most smoothly."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from kensan.check.specs.cells import MINUS, Cells, Floats, Texts, has_figures
from kensan.notation import Notation, try_parse

Keys = dict[str, Any]

_SIXTIETHS = re.compile(r"\d{1,3}(?:(?:\. ?[0-5]?\d){2,}|(?: +[0-5]?\d)+(?:\.\d+)?)\.?")
_ANGLE = re.compile(r"""\d{1,3}(?:[°'′ ]+[0-5]?\d)*[°'′″"]?""")
_GROUPS = re.compile(r"\d+(?:[ ,]+\d+)+")
_POINTED = re.compile(r"0?[.·](\d[\d ]*)")
_BARE = re.compile(r"\*? ?\.?\d[\d ]*")
_HIGHEST_ORDER = 5
_SMOOTHER = 0.15  # by how much a less plain reading must win, in natural logarithms of the differences


@dataclass(frozen=True, eq=False)
class Reading:
    """Arrays are indexed [row, column]."""

    keys: Keys  # what a spec must say to read it so
    values: Floats
    units: Floats
    kind: str
    texts: Texts


def read(texts: Texts, keys: Keys) -> Reading:
    """Read cells as a spec with these keys would."""
    notation = Notation(keys.get("notation", "auto"), implied_places=keys.get("implied_places"))
    unused: Any = np.zeros(texts.shape, np.int64)
    cells = Cells(texts, texts, *[unused] * 8)
    cells = cells.read(notation, keys.get("abbreviated", ""), keys.get("running_sign", False))
    some = cells.reading[np.isfinite(cells.value)]
    parsed = (try_parse(text, notation) for text in some[:: len(some) // 7 + 1])
    kinds = Counter(each.kind for each in parsed if each and each.kind in ("angle", "sexagesimal"))
    return Reading(keys, cells.value, cells.unit, kinds.most_common(1)[0][0] if kinds else "number", texts)


def roughness(reading: Reading) -> float:
    """The mean logarithm of the differences down the columns, in last places, at their smallest order."""
    units = reading.units[np.isfinite(reading.units)]
    least = np.inf
    if units.size:
        differences = reading.values / np.median(units)
        for _ in range(min(_HIGHEST_ORDER, len(differences) // 3 + 1)):
            differences = np.diff(differences, axis=0)
            if (known := differences[np.isfinite(differences)]).size:
                least = min(least, float(np.log1p(np.abs(known)).mean()))
    return least


def read_values(texts: Texts) -> Reading:
    """Read a column, or the columns of one value under several headings."""
    best = _whole(texts)
    for keys in _shortenings(texts):
        other = read(texts, best.keys | keys)
        # A short table hardly shows differences, but nothing else explains 9697 under 0.9698.
        margin = -_SMOOTHER if "implied_places" in keys else _SMOOTHER
        if roughness(other) < roughness(best) - margin:
            best = other
    return best


def read_argument(texts: Texts) -> Reading:
    """Read a column so that it is as evenly stepped as may be."""
    best = _whole(texts)
    options: list[Keys] = [{"abbreviated": "down"}] * _has_short_figures(texts)
    options += [{"abbreviated": "down", "notation": "angle"}] * _omits_degrees(texts)
    options += [{"running_sign": True}] * _has_minus(texts)
    for keys in options:
        if (plain := evenness(best.values[:, 0])) < 1:
            other = read(texts, best.keys | keys)
            if evenness(other.values[:, 0]) > plain + (0.1 if "abbreviated" in keys else 0):
                best = other
    return best


def _has_short_figures(texts: Texts) -> bool:
    filled = [text for text in texts.ravel() if text]
    return any(len(text) < len(above) and _BARE.fullmatch(text) for above, text in pairwise(filled))


def _omits_degrees(texts: Texts) -> bool:
    """Whether some cells have degrees and minutes, and many only the minutes."""
    places = [
        len(re.findall(r"\d+", text)) + text.endswith("°") for text in texts.ravel() if _ANGLE.fullmatch(text)
    ]
    return 2 * len(places) > len(texts) and 3 * sum(count < places[0] for count in places) > len(places)


def _has_minus(texts: Texts) -> bool:
    return any(text[:1] in MINUS and has_figures(text) for text in texts.ravel())


def _whole(texts: Texts) -> Reading:
    """Choose the notation in which most of the cells can be read at all."""
    filled = [text for text in texts.ravel() if has_figures(text)]
    plain = read(texts, {})
    if np.isfinite(plain.values).sum() >= 0.8 * len(filled):
        return plain
    if 2 * sum(bool(_SIXTIETHS.fullmatch(text)) for text in filled) > len(filled):
        return read(texts, {"notation": "angle"})
    groups = [re.split("[ ,]+", text) for text in filled if _GROUPS.fullmatch(text)]
    if 2 * len(groups) <= len(filled):
        return plain
    # One figure standing before the groups is the whole part, as a logarithm's characteristic is.
    places = Counter(len("".join(rest)) if len(first) == 1 else 0 for first, *rest in groups)
    return read(texts, {"implied_places": min(places.most_common(1)[0][0], 100)})


def _shortenings(texts: Texts) -> Iterator[Keys]:
    filled = [text for text in texts.ravel() if has_figures(text)]
    lengths = [sum(map(str.isdigit, text)) for text in filled]
    bare = Counter(n for n, text in zip(lengths, filled, strict=True) if _BARE.fullmatch(text))
    if bare:
        usual, count = bare.most_common(1)[0]
        pointed = Counter(len(m[1].replace(" ", "")) for m in map(_POINTED.fullmatch, filled) if m)
        if pointed[usual] and any(text.isdigit() and len(text) == usual for text in filled):
            yield {"implied_places": usual}
        if 4 * count >= len(filled) and max(lengths[: 2 * texts.shape[1]]) > usual:
            yield {"abbreviated": "down"}
            if texts.shape[1] > 1:
                yield {"abbreviated": "across"}
    if _omits_degrees(texts):
        yield {"abbreviated": "down", "notation": "angle"}
    if _has_minus(texts):
        yield {"running_sign": True}


def strides(arguments: Floats) -> Floats:
    """The steps to a row between the arguments that can be read, with the noise of floats taken off."""
    rows = np.flatnonzero(np.isfinite(arguments))
    return np.round(np.diff(arguments[rows]) / np.diff(rows), 10)


def evenness(arguments: Floats) -> float:
    """The share of the steps that are the same as one beside them, and go the way that most do."""
    known = np.round(np.diff(arguments[np.isfinite(arguments)]), 10)
    if len(known) < 2:
        return 0.0
    alike = np.abs(known[1:] - known[:-1]) < 1e-6 * np.abs(known[1:])
    even = np.append(alike, False) | np.append(False, alike)
    return float(max((even & (known > 0)).mean(), (even & (known < 0)).mean()))


def orderliness(numbers: Floats) -> float:
    """The share of the steps that go the way that most do."""
    steps = np.diff(numbers[np.isfinite(numbers)])
    return float(max((steps > 0).mean(), (steps < 0).mean())) if len(steps) else 0.0


def usual_step(arguments: Floats) -> float:
    steps, counts = np.unique(strides(arguments), return_counts=True)
    return float(steps[counts.argmax()]) if len(steps) else np.nan
