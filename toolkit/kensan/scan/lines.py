"""Ink to blots, blots to phrases, and phrases to lines of print."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from statistics import median
from typing import NamedTuple

import cv2
import numpy as np

from kensan.document import Box
from kensan.scan.prepare import TYPE, Page, block
from kensan.scan.rules import Rules

_PHRASE_GAP = 1.1 * TYPE


class Blot(NamedTuple):
    """A connected piece of ink. Blots sort from left to right."""

    left: int
    top: int
    right: int
    bottom: int
    label: int

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def is_mark(self) -> bool:
        """Too low for a character: a point, a dash or a speck."""
        return self.bottom - self.top < 0.45 * TYPE


@dataclass(frozen=True)
class Phrase:
    """Blots that are read together, from left to right."""

    blots: tuple[Blot, ...]

    @cached_property
    def box(self) -> Box:
        return enclosing(self.blots)

    @cached_property
    def y(self) -> float:
        return median([blot.y for blot in self.blots if not blot.is_mark] or [self.blots[0].y])

    @cached_property
    def signs(self) -> tuple[Blot, ...]:
        """The marks that stand free, and so are no broken piece of a character."""
        tall = [blot for blot in self.blots if not blot.is_mark]
        return tuple(
            mark
            for mark in self.blots
            if mark.is_mark and not any(blot.left < mark.x < blot.right for blot in tall)
        )


@dataclass(frozen=True)
class PrintLine:
    phrases: tuple[Phrase, ...]

    @cached_property
    def blots(self) -> tuple[Blot, ...]:
        return tuple(blot for phrase in self.phrases for blot in phrase.blots)

    @cached_property
    def box(self) -> Box:
        return enclosing(self.blots)

    @cached_property
    def y(self) -> float:
        return median(phrase.y for phrase in self.phrases)


def enclosing(parts: Iterable[Box | Blot]) -> Box:
    lefts, tops, rights, bottoms, *_ = zip(*parts, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def find_blots(page: Page, rules: Rules) -> tuple[list[Blot], np.ndarray]:
    """Return the blots that may be print, and an image of their labels."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(page.ink)
    on_rule = cv2.dilate(rules.down, block(0.15, 5))
    blots = []
    for label, (left, top, width, height, area) in enumerate(stats[1:].tolist(), 1):
        blot = Blot(left, top, left + width, top + height, label)
        sliver = width == 1 or (width < 0.3 * TYPE and height > 1.3 * TYPE)
        crumb = sliver or (width < 0.3 * TYPE and on_rule[int(blot.y), int(blot.x)])
        dash = blot.is_mark and width > 1.6 * TYPE
        if area > 0.012 * TYPE**2 and height < 3.2 * TYPE and not crumb and not dash:
            blots.append(blot)
    return sorted(blots), labels


def find_lines(blots: Sequence[Blot], rules: Rules) -> list[PrintLine]:
    """Follow each line across the page, so that it may bend. Lines are returned from the top."""
    characters = [blot for blot in blots if not blot.is_mark]
    tracks = _follow(_words(characters))
    if not tracks:
        return []
    members = [[blot for word in track for blot in word.blots] for track in tracks]
    _attach_marks([blot for blot in blots if blot.is_mark], tracks, members)
    lines = (PrintLine(_phrases(_without_leaders(sorted(line)), rules)) for line in members)
    return sorted(lines, key=lambda line: line.y)


def _words(characters: Sequence[Blot]) -> list[Phrase]:
    done: list[list[Blot]] = []
    growing: list[list[Blot]] = []
    for blot in characters:
        done += [word for word in growing if blot.left - word[-1].right > _PHRASE_GAP]
        growing = [word for word in growing if blot.left - word[-1].right <= _PHRASE_GAP]
        nearest = min(growing, key=lambda word: abs(word[-1].y - blot.y), default=None)
        if nearest and len(nearest) < 8 and abs(nearest[-1].y - blot.y) < 0.4 * TYPE:
            nearest.append(blot)
        else:
            growing.append([blot])
    return [Phrase(tuple(word)) for word in sorted(done + growing)]


def _follow(words: Sequence[Phrase]) -> list[list[Phrase]]:
    """Chain the longer words into lines; lone characters, whose height says less, join afterwards."""
    tracks: list[list[Phrase]] = []
    levels: list[float] = []
    for word in (word for word in words if len(word.blots) > 2):
        offsets = np.abs(np.array(levels) - word.y)
        if tracks and offsets.min() < 0.6 * TYPE:
            nearest = int(offsets.argmin())
            tracks[nearest].append(word)
            levels[nearest] = (levels[nearest] + word.y) / 2
        else:
            tracks.append([word])
            levels.append(word.y)
    for word in (word for word in words if len(word.blots) <= 2):
        near = [track for track in tracks if abs(track[0].y - word.y) < 3 * TYPE]
        best = min(near, key=lambda track: abs(_level(track, word.box.left) - word.y), default=None)
        if best and abs(_level(best, word.box.left) - word.y) < 0.95 * TYPE:
            best.append(word)
        else:
            tracks.append([word])
    return tracks


def _level(track: Sequence[Phrase], x: float) -> float:
    guides = [word for word in track if len(word.blots) > 2] or track[:1]
    return min(guides, key=lambda word: abs(word.blots[0].x - x)).y


def _attach_marks(
    marks: Sequence[Blot], tracks: Sequence[Sequence[Phrase]], members: Sequence[list[Blot]]
) -> None:
    owners, words = zip(*((i, word) for i, track in enumerate(tracks) for word in track), strict=True)
    left, right, y = np.array([(word.box.left, word.box.right, word.y) for word in words]).T
    for mark in marks:
        rise = np.abs(y + 0.08 * TYPE - mark.y)
        away = np.maximum(left - mark.x, mark.x - right).clip(0)
        nearest = int((rise + away / 20).argmin())
        if rise[nearest] < 0.7 * TYPE:
            members[owners[nearest]].append(mark)


def _without_leaders(blots: Sequence[Blot]) -> list[Blot]:
    """Drop rows of dots or dashes, but keep a point or sign that stands apart from them."""
    kept: list[Blot] = []
    for are_marks, group in groupby(blots, key=lambda blot: blot.is_mark):
        for run in split_at_gaps(list(group), 1.5 * TYPE):
            level = median(blot.y for blot in run)
            dots = [blot for blot in run if are_marks and abs(blot.y - level) < 0.15 * TYPE]
            leader = len(dots) >= 3 and dots[-1].right - dots[0].left > TYPE
            kept += [blot for blot in run if not (leader and blot in dots)]
    return kept


def split_at_gaps(blots: Sequence[Blot], gap: float) -> list[list[Blot]]:
    runs: list[list[Blot]] = []
    reach = -np.inf
    for blot in blots:
        if blot.left - reach > gap:
            runs.append([])
        runs[-1].append(blot)
        reach = max(reach, blot.right)
    return runs


def _phrases(blots: Sequence[Blot], rules: Rules) -> tuple[Phrase, ...]:
    """Split at wide gaps and at rules. Marks with no character beside them are dirt."""
    phrases = []
    for run in split_at_gaps(blots, _PHRASE_GAP):
        walls = np.flatnonzero(rules.walls[int(median(blot.y for blot in run))])
        for _, group in groupby(run, key=lambda blot: np.searchsorted(walls, blot.x)):
            phrase = Phrase(tuple(group))
            if not all(blot.is_mark for blot in phrase.blots):
                phrases.append(phrase)
    return tuple(phrases)
