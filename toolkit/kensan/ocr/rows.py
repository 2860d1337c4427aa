"""Pieces into rows of phrases, by where they stand. An engine's own lines may be single cells."""

import re
from collections.abc import Sequence
from itertools import groupby
from statistics import median

import numpy as np

from kensan.document import Box
from kensan.ocr.level import INK, Level
from kensan.ocr.model import Rect
from kensan.ocr.pieces import Piece
from kensan.scan.phrases import Phrase, Row, is_figure, joined, middle

_HALF_TYPE = round(0.8 * INK)  # type is higher than its figures
# Gaps are from ink to ink.
_SPLIT_GAP = 0.45 * INK
_FIGURE_GAP = 0.8 * INK
_WORD_GAP = 1.2 * INK
_POINTS = (".", "·", ",")
_DECIMAL = re.compile(r"[.·]\d|\d[-:°]\d")


def phrase_of(pieces: Sequence[Piece], index: int, level: Level, y: float) -> Phrase:
    rect = level.onto(pieces[index].rect)
    left, centre = round(rect.left), round(y)
    box = Box(left, centre - _HALF_TYPE, max(round(rect.right), left + 1), centre + _HALF_TYPE)
    return Phrase(pieces[index].text, box, (index,))


def rows_of(pieces: Sequence[Piece], rules: Sequence[Rect], level: Level) -> list[Row]:
    heights = _centres(pieces, level)
    words = [phrase_of(pieces, index, level, y) for index, y in enumerate(heights)]
    upright = [level.onto(rule) for rule in rules if rule.height > 3 * rule.width]
    rows = [phrases for line in _chained(words, pieces) if (phrases := _phrases(line, pieces, upright))]
    return sorted(rows, key=lambda row: median(map(middle, row)))


def _centres(pieces: Sequence[Piece], level: Level) -> list[float]:
    """A point, a dash, or a box that took in part of a rule stands where its line's nearest word does."""
    centres = []
    for _, line in groupby(pieces, lambda piece: piece.line):
        rects = [level.onto(piece.rect) for piece in line]
        usual = float(np.clip(median(rect.height for rect in rects), 0.8 * INK, 2 * INK))
        sound = np.array([rect.centre for rect in rects if 0.6 * usual <= rect.height <= 1.35 * usual])
        for rect in rects:
            x, y = rect.centre
            centres.append(float(sound[np.abs(sound[:, 0] - x).argmin(), 1]) if len(sound) else y)
    return centres


def _chained(words: Sequence[Phrase], pieces: Sequence[Piece]) -> list[list[Phrase]]:
    """Grow each row from the left by the height of its last few words, so that it may bend."""
    rows: list[list[Phrase]] = []
    heights, rights, lines = (np.zeros(len(words)) for _ in range(3))
    for word in sorted(words, key=lambda word: word.box.left):
        count, line = len(rows), pieces[word.parts[0]].line
        apart, same_line = np.abs(heights[:count] - middle(word)), lines[:count] == line
        apart[same_line] *= 0.6
        apart[~same_line & (rights[:count] > (word.box.left + word.box.right) / 2)] = np.inf
        at = int(apart.argmin()) if count and apart.min() < 0.7 * INK else count
        rows += [[]] if at == count else []
        rows[at].append(word)
        heights[at], rights[at], lines[at] = median(map(middle, rows[at][-3:])), word.box.right, line
    return rows


def _phrases(line: Sequence[Phrase], pieces: Sequence[Piece], rules: Sequence[Rect]) -> Row:
    groups: list[list[Phrase]] = []
    for word in line:
        parted = not groups or pieces[word.parts[0]].begins_cell or _is_ruled(groups[-1][-1], word, rules)
        if parted or not _belongs(word, groups[-1]):
            groups.append([])
        groups[-1].append(word)
    kept = (_without_specks(group) for group in groups)
    return [_narrowed(joined(group)) for group in kept if group]


def _narrowed(phrase: Phrase) -> Phrase:
    """An engine's boxes are loose, and would close the gutter between close columns."""
    left, top, right, bottom = phrase.box
    slack = round(min(0.12 * (right - left), 0.5 * INK))
    return phrase._replace(box=Box(left + slack, top, right - slack, bottom))


def _without_specks(group: list[Phrase]) -> list[Phrase]:
    """A lone point counts only just before figures."""
    following = [*(word.text for word in group[1:]), ""]
    pairs = zip(group, following, strict=True)
    return [word for word, after in pairs if word.text not in _POINTS or after[:1].isdigit()]


def _is_ruled(before: Phrase, after: Phrase, rules: Sequence[Rect]) -> bool:
    left, right = before.box.right - INK / 4, after.box.left + INK / 4
    return any(left <= rule.centre[0] <= right and rule.top <= middle(after) <= rule.bottom for rule in rules)


def _belongs(word: Phrase, group: Sequence[Phrase]) -> bool:
    before = group[-1]
    gap = word.box.left - before.box.right
    if is_figure(before.text) and _DECIMAL.search(word.text):
        # Close columns each have a point. A figure that the engine split at its point has only the one.
        return gap < _SPLIT_GAP and not _DECIMAL.search(before.text) and word.text.startswith(_POINTS)
    return gap < (_FIGURE_GAP if is_figure(before.text) or is_figure(word.text) else _WORD_GAP)
