"""Blots to phrases, and phrases to lines of print."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from statistics import median
from typing import NamedTuple

import numpy as np

from kensan.document import Box
from kensan.scan.prepare import TYPE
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
    leaf: int = 0  # which of the parts that stand side by side on the scan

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


def find_lines(blots: Sequence[Blot], rules: Rules, leaf: int = 0) -> list[PrintLine]:
    """Follow each line across the page, so that it may bend. Lines are returned from the top."""
    characters = [blot for blot in blots if not blot.is_mark]
    tracks = _follow(_words(characters))
    if not tracks:
        return []
    members = [[blot for word in track for blot in word.blots] for track in tracks]
    _attach_marks([blot for blot in blots if blot.is_mark], tracks, members)
    lines = (PrintLine(_phrases(_without_leaders(sorted(line)), rules), leaf) for line in members)
    return sorted(lines, key=lambda line: line.y)


def _words(characters: Sequence[Blot]) -> list[Phrase]:
    words: list[list[Blot]] = []
    ends = np.full((2, len(characters)), -np.inf)  # the right side and the level of each word's last blot
    oldest = 0  # words before this one have been left behind
    for blot in characters:
        while oldest < len(words) and blot.left - ends[0, oldest] > _PHRASE_GAP:
            oldest += 1
        rights, levels = ends[:, oldest : len(words) + 1]
        offsets = np.where(rights >= blot.left - _PHRASE_GAP, np.abs(levels - blot.y), np.inf)
        nearest = oldest + int(offsets.argmin())
        if offsets[nearest - oldest] >= 0.4 * TYPE:
            nearest = len(words)
            words.append([])
        words[nearest].append(blot)
        ends[:, nearest] = blot.right if len(words[nearest]) < 8 else -np.inf, blot.y
    return [Phrase(tuple(word)) for word in words]


def _follow(words: Sequence[Phrase]) -> list[list[Phrase]]:
    """Chain the longer words into lines; lone characters, whose height says less, join afterwards."""
    tracks = _chains([word for word in words if len(word.blots) > 2], 0.6 * TYPE)
    guides = [list(track) for track in tracks]

    def join(word: Phrase, reach: float, lift: float = 0) -> bool:
        offsets = {
            i: abs(min(guide, key=lambda other: abs(other.box.left - word.box.left)).y - word.y + lift)
            for i, guide in enumerate(guides)
            if abs(guide[0].y - word.y) < 3 * TYPE
        }
        best = min(offsets, key=offsets.__getitem__, default=None)
        if best is None or offsets[best] >= reach:
            return False
        tracks[best].append(word)
        return True

    loose = [word for word in words if len(word.blots) <= 2 and not join(word, 0.45 * TYPE)]
    # Short numbers of full height that keep level with each other are a line in their own right.
    sized = [word for word in loose if 0.8 * TYPE < word.box.bottom - word.box.top < 1.25 * TYPE]
    own = [chain for chain in _chains(sized, 0.3 * TYPE) if len(chain) > 3]
    tracks += own
    guides += [list(chain) for chain in own]
    placed = {word for chain in own for word in chain}
    # What stands halfway between two lines goes with the upper one.
    for word in sorted(loose, key=lambda word: abs(word.box.bottom - word.box.top - TYPE)):
        if word not in placed and not join(word, 0.9 * TYPE, lift=0.12 * TYPE):
            tracks.append([word])
            guides.append([word])
    return tracks


def _chains(words: Sequence[Phrase], reach: float) -> list[list[Phrase]]:
    chains: list[list[Phrase]] = []
    levels = np.full(len(words), np.inf)
    for word in words:
        nearest = int(np.abs(levels[: len(chains) + 1] - word.y).argmin())
        if abs(levels[nearest] - word.y) < reach:
            chains[nearest].append(word)
            levels[nearest] = (levels[nearest] + word.y) / 2
        else:
            levels[len(chains)] = word.y
            chains.append([word])
    return chains


def _attach_marks(
    marks: Sequence[Blot], tracks: Sequence[Sequence[Phrase]], members: Sequence[list[Blot]]
) -> None:
    owners, words = zip(*((i, word) for i, track in enumerate(tracks) for word in track), strict=True)
    left, right, y = np.array([(word.box.left, word.box.right, word.y) for word in words]).T
    reach = np.full(len(words), 20.0)  # how far aside counts as much as one pixel of rise
    for track in map(np.flatnonzero, np.arange(len(tracks))[:, None] == owners):
        # A word of broken figures has its middle astray, so the words about it say where the line runs.
        about = np.abs(left[track, None] - left[track]).argsort(axis=1)[:, :5]
        level = np.median(y[track][about], axis=1)
        on_line = np.abs(level - y[track]) < 0.4 * TYPE
        y[track[on_line]] = level[on_line]
        reach[track[~on_line]] = 2
    # A scrap between two rows must not draw to itself the broken-off tops of the figures below.
    doubt = np.array([0 if _is_sound(word) else 0.5 * TYPE for word in words])
    for mark in marks:
        rise = np.abs(y + 0.08 * TYPE - mark.y)
        away = np.maximum(left - mark.x, mark.x - right).clip(0)
        nearest = int((rise + away / reach + doubt).argmin())
        if rise[nearest] < 0.7 * TYPE:
            members[owners[nearest]].append(mark)


def _is_sound(word: Phrase) -> bool:
    return any(
        blot.right - blot.left > 0.3 * TYPE and blot.bottom - blot.top > 0.7 * TYPE for blot in word.blots
    )


def _without_leaders(blots: Sequence[Blot]) -> list[Blot]:
    """Drop rows of dots or dashes, but keep a point or sign that stands apart from them."""
    kept: list[Blot] = []
    for are_marks, group in groupby(blots, key=lambda blot: blot.is_mark):
        if not are_marks:
            kept += group
            continue
        for run in split_at_gaps(list(group), 1.5 * TYPE):
            level = median(blot.y for blot in run)
            dots = [blot for blot in run if abs(blot.y - level) < 0.15 * TYPE]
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
        left, top, right, bottom = enclosing(run)
        walls = (left + np.flatnonzero(rules.walls[(top + bottom) // 2, left:right])).tolist()
        for _, group in groupby(run, key=lambda blot: bisect_left(walls, blot.x)):
            phrase = Phrase(tuple(group))
            if not all(blot.is_mark for blot in phrase.blots):
                phrases.append(phrase)
    return tuple(phrases)
