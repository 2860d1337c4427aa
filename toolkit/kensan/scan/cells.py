"""Cutting phrases out of the page and choosing what they say."""

import random
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import cv2
import numpy as np

from kensan.scan.engine import Engine, Reading, Recognition
from kensan.scan.glyphs import Stencils
from kensan.scan.lines import Phrase
from kensan.scan.matching import Match, Matcher, learn_type
from kensan.scan.points import settle_stops
from kensan.scan.prepare import TYPE, block
from kensan.scan.signs import settle_signs
from kensan.scan.typeface import digit_examples, reread_by_typeface
from kensan.scan.verdict import contested, reconcile

_SIDE_MARGIN = TYPE // 3
_TOP_MARGIN = TYPE // 6
_SCRAP_BELOW = 0.6
_SURE = 0.9
_FULL_PAGE = 700  # blots; with fewer there is too little to learn from, and the engine is soon done
_FEW, _MOST_LESSONS = 4, 100  # phrases
_LEAST_EXAMPLES = 4
_ALLOWANCE = 110  # phrases of a page that the engine reads even if the shapes are sure of them
_LOOSE = re.compile(r"(?<=[.,(+-]) +| +(?=[.,)°′″ ])|^[ ,°′″]+|[ .,-]+$")
_WORD = re.compile(r"[^\W\d]{2,}")


class PhraseReader:
    """Reads each phrase of a page once, by the page's own type where it can and by the engine otherwise."""

    def __init__(self, flat: np.ndarray, labels: np.ndarray, engine: Engine) -> None:
        self._flat = flat
        self._labels = labels
        self._engine = engine
        self._crops: dict[Phrase, np.ndarray] = {}
        self._read: dict[Phrase, Recognition] = {}
        self._matcher: Matcher | None = None
        self._values: dict[Phrase, Reading] = {}

    def read(self, phrases: Iterable[Phrase]) -> None:
        """Read ahead with the engine, so that it gets many crops at once."""
        new = [phrase for phrase in dict.fromkeys(phrases) if phrase not in self._read]
        crops = [_with_margins(self._crop(phrase)) for phrase in new]
        for phrase, recognition in zip(new, self._engine.read(crops) if new else [], strict=True):
            self._read[phrase] = recognition
            words = _is_words(recognition.words)
            self._values[phrase] = recognition.words if words else _tidy(recognition.figures)
            if self._matcher:
                self._matcher.teach(phrase, self._values[phrase])

    def learn(self, phrases: Sequence[Phrase]) -> None:
        """Learn the digits of a full page from a few of its phrases, and read what they cannot."""
        stencils = self._stencils(phrases) if sum(len(p.blots) for p in phrases) > _FULL_PAGE else None
        if stencils:
            self._matcher = learn_type(stencils, {phrase: self._crop(phrase) for phrase in phrases})
        if self._matcher:
            for phrase in self._read:
                self._matcher.teach(phrase, self._values[phrase])
        self._skim(phrases)

    def words(self, phrase: Phrase) -> Reading:
        if phrase not in self._read and (match := self._matches([phrase]).get(phrase)) and match.is_sure:
            return match.reading
        self.read([phrase])
        return self._read[phrase].words

    def value(self, phrase: Phrase) -> Reading:
        """Return the phrase as figures, unless it is plainly words. It may be only a first impression."""
        if phrase not in self._values:
            self._skim([phrase])
        return self._values[phrase]

    def gist(self, phrase: Phrase) -> str:
        """Return the text for laying out the page: "" for a scrap that reads as nothing in particular."""
        scrap = len(phrase.blots) < 4 and self.value(phrase).confidence < _SCRAP_BELOW
        return "" if scrap else self.value(phrase).text

    def headings(self, row: Sequence[Phrase | None]) -> dict[Phrase, Reading]:
        return settle_stops({cell: self.words(cell) for cell in row if cell})

    def body(self, rows: Sequence[Sequence[Phrase | None]]) -> dict[Phrase, Reading]:
        """Read the cells of a table together, so that each gains from the type and points of the rest."""
        cells = [cell for row in rows for cell in row if cell]
        matches = self._read_what_shapes_cannot(rows)
        both = ((self._values[cell], match) for cell, match in matches.items() if cell in self._read)
        if confused := contested(both):  # the shapes may have been learnt wrongly
            self.read(cell for cell, match in matches.items() if confused & set(match.reading.text))
        readings = {cell: self._values[cell] for cell in cells if cell in self._read}
        figures = {cell: readings[cell] for cell in self._figures_read() if cell in readings}
        unsure = [cell for cell in figures if figures[cell].confidence < _SURE and cell not in matches]
        again = self._engine.read([_second_view(self._crop(cell)) for cell in unsure])
        for cell, second in zip(unsure, again, strict=True):
            figures[cell] = _combined(figures[cell], _tidy(second.figures))
        seen = {cell: _tidy(matches[cell].reading) for cell in cells if cell not in readings}
        if confused or len(matches) <= len(figures) / 2:
            figures = reread_by_typeface(figures | seen, self._crops)
        else:
            figures = seen | {cell: reconcile(heard, matches.get(cell)) for cell, heard in figures.items()}
        return readings | settle_signs(rows, figures, self._crop, self._engine)

    def _figures_read(self) -> list[Phrase]:
        return [phrase for phrase, read in self._read.items() if self._values[phrase] is not read.words]

    def _stencils(self, phrases: Sequence[Phrase]) -> Stencils | None:
        """Read phrases from all over the page until every digit has been seen a few times."""
        shuffled = random.Random(0).sample(phrases, len(phrases))
        lessons = sorted((p for p in shuffled if len(p.blots) > 1), key=lambda p: len(p.blots) > 12)
        for start in range(0, _MOST_LESSONS, _FEW):
            read = {phrase: self._values[phrase] for phrase in self._figures_read()}
            examples = digit_examples(read, self._crops)
            if min(map(len, examples)) >= _LEAST_EXAMPLES:
                return Stencils(examples)
            self.read(lessons[start : start + _FEW])
        return None

    def _matches(self, phrases: Sequence[Phrase]) -> dict[Phrase, Match]:
        return self._matcher.match({p: self._crop(p) for p in phrases}) if self._matcher else {}

    def _skim(self, phrases: Sequence[Phrase]) -> None:
        """Get a first impression, for which an unsure match will do."""
        for phrase, match in self._matches(phrases).items():
            if match.is_figures:
                self._values.setdefault(phrase, match.reading)
        self.read(phrase for phrase in phrases if phrase not in self._values)

    def _read_what_shapes_cannot(self, rows: Sequence[Sequence[Phrase | None]]) -> dict[Phrase, Match]:
        """Return the cells' matches, having sent the engine the bad ones and the least good of the rest."""
        cells = [cell for row in rows for cell in row if cell]
        matches = self._read_unsure(cells)
        self.read(cell for column in zip(*rows, strict=True) for cell in _unusual(column, matches))
        unread = sorted(
            (cell for cell in matches if cell not in self._read), key=lambda c: matches[c].likeness
        )
        self.read(unread[: max(_FEW, _ALLOWANCE - len(self._read))])
        return self._read_unsure(cells)

    def _read_unsure(self, cells: Sequence[Phrase]) -> dict[Phrase, Match]:
        """Read a few at a time, as each may teach a mark that settles others."""
        matches = self._matches(cells)
        self.read(cell for cell in cells if cell not in matches)
        unsure = [cell for cell, match in matches.items() if not match.is_sure and cell not in self._read]
        for start in range(0, len(unsure), _FEW):
            matches |= self._matches(some := unsure[start : start + _FEW])
            self.read(cell for cell in some if not matches[cell].is_sure)
        return matches

    def _crop(self, phrase: Phrase) -> np.ndarray:
        if phrase not in self._crops:
            self._crops[phrase] = _cut_out(phrase, self._flat, self._labels)
        return self._crops[phrase]


def _unusual(column: Sequence[Phrase | None], matches: Mapping[Phrase, Match]) -> list[Phrase]:
    """Return the cells laid out like no other in their column, where a digit may have been missed."""
    forms = {cell: re.sub(r"\d", "0", matches[cell].reading.text) for cell in column if cell in matches}
    counts = Counter(forms.values())
    return [
        cell for cell, form in forms.items() if len(form) > 2 and counts[form] <= max(1, len(forms) // 12)
    ]


def _cut_out(phrase: Phrase, flat: np.ndarray, page_labels: np.ndarray) -> np.ndarray:
    """Return the phrase alone on white: nothing of the rows above and below comes with it."""
    left, top, right, bottom = phrase.box
    window = np.s_[top:bottom, left:right]
    labels = page_labels[window]
    is_own = np.zeros(labels.max() + 1, bool)
    is_own[[blot.label for blot in phrase.blots if blot.label < len(is_own)]] = True
    own = is_own[labels]
    # Faint strokes lie near the phrase's own ink, and away from any other.
    kept = _near(own, 0.4)
    if (other := (labels > 0) & ~own).any():
        kept &= ~_near(other, 0.2) | _near(own, 0.1)
    crop = np.where(kept, flat[window], np.uint8(255))
    darkest = min(int(crop.min()), 200)
    return ((crop - darkest) * (255 / (255 - darkest))).astype(np.uint8)


def _near(mask: np.ndarray, reach: float) -> np.ndarray:
    return cv2.dilate(mask.astype(np.uint8), block(reach, reach)).astype(bool)


def _with_margins(crop: np.ndarray) -> np.ndarray:
    above = _TOP_MARGIN + max(0, TYPE - len(crop)) // 2
    return np.pad(crop, ((above, above), (_SIDE_MARGIN, _SIDE_MARGIN)), constant_values=255)


def _second_view(crop: np.ndarray) -> np.ndarray:
    """Darken faint strokes and widen the print, so that the engine does not just repeat itself."""
    darker = 255 * (cv2.GaussianBlur(_with_margins(crop), (0, 0), 0.7) / 255) ** 1.8
    return cv2.resize(darker.astype(np.uint8), None, fx=1.5, fy=1)


def _combined(first: Reading, second: Reading) -> Reading:
    """Average two readings character by character, or take the surer if their lengths differ."""
    if len(first.characters) != len(second.characters):
        return max(first, second, key=lambda reading: reading.confidence)
    pairs = zip(first.characters, second.characters, strict=True)
    return Reading(
        tuple({sign: (a.get(sign, 0) + b.get(sign, 0)) / 2 for sign in {**a, **b}} for a, b in pairs)
    )


def _is_words(words: Reading) -> bool:
    letters = [
        odds[sign]
        for odds, sign in zip(words.characters, words.chosen, strict=True)
        if sign.isalpha() and sign not in "OoIl"
    ]
    if not letters:
        return False
    digits = sum(character.isdigit() for character in words.text)
    spelled = bool(_WORD.search(words.text)) and (digits < 3 or max(letters) > _SURE)
    return spelled or words.confidence > _SURE


def _tidy(figures: Reading) -> Reading:
    """Close up around signs, and drop specks before the first figure and stops after the last."""
    for loose in reversed(list(_LOOSE.finditer("".join(figures.chosen)))):
        figures = figures.spliced(*loose.span())
    return figures
