"""Choosing what the phrases of a page say, and which of them the engine must read."""

import random
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from kensan.scan.crops import cut_out, second_view, with_margins
from kensan.scan.engine import Engine, Reading, Recognition
from kensan.scan.fractions import ends_in_stack
from kensan.scan.glyphs import Stencils
from kensan.scan.lines import Phrase
from kensan.scan.matching import Match, Matcher, learn_type
from kensan.scan.points import settle_stops
from kensan.scan.signs import settle_signs
from kensan.scan.twins import Twins
from kensan.scan.typeface import digit_examples, reread_by_typeface
from kensan.scan.verdict import averaged, confirmed, contested, reconcile, wants_second_view
from kensan.scan.wording import as_figures, is_words, tidy

_ANY_FRACTION = "1/2"  # a stack is read later; for the layout it is enough that it is a figure
_SCRAP_BELOW = 0.6
_FULL_PAGE = 700  # blots; with fewer there is too little to learn from, and the engine is soon done
_FEW, _MANY, _MOST_LESSONS = 8, 20, 100  # phrases
_ENOUGH_EXAMPLES, _LEAST_EXAMPLES = 4, 2  # of each digit; fewer will do once many phrases have been read
_ALLOWANCE = 110  # phrases of a page that the engine reads even if the shapes are sure of them


class PhraseReader:
    """Reads each phrase of a page once, by the page's own type where it can and by the engine otherwise."""

    def __init__(self, flat: np.ndarray, labels: np.ndarray, engine: Engine) -> None:
        self._flat = flat
        self._labels = labels
        self._engine = engine
        self._crops: dict[Phrase, np.ndarray] = {}
        self._read: dict[Phrase, Recognition] = {}
        self._matcher: Matcher | None = None
        self._twins = Twins()
        self._values: dict[Phrase, Reading] = {}

    def read(self, phrases: Iterable[Phrase]) -> None:
        """Read with the engine, but for words that it has already read several times."""
        new = [phrase for phrase in dict.fromkeys(phrases) if phrase not in self._read]
        for wave in (new[::4], new) if len(new) > _MANY else (new,):  # the first shows what is repeated
            for phrase in wave:
                if phrase not in self._read and (twin := self._twins.recall(self._crop(phrase))):
                    self._note(phrase, twin)
            unknown = [phrase for phrase in wave if phrase not in self._read]
            for phrase, read in zip(unknown, self._ask(unknown, with_margins), strict=True):
                self._twins.note(self._crop(phrase), read)
                self._note(phrase, read)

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
        if ends_in_stack(phrase):
            return _ANY_FRACTION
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
        heard = {cell: readings[cell] for cell in self._figures_read() if cell in readings}
        unsure = [cell for cell in heard if wants_second_view(heard[cell], matches.get(cell))]
        for cell, second in zip(unsure, self._ask(unsure, second_view), strict=True):
            heard[cell] = averaged(heard[cell], tidy(second.figures))
        figures = {cell: tidy(matches[cell].reading) for cell in cells if cell not in readings}
        if confused or len(matches) <= len(heard) / 2:
            reread = reread_by_typeface(figures | heard, self._crops)
            figures = {cell: confirmed(reading, matches.get(cell)) for cell, reading in reread.items()}
        else:
            figures |= {cell: reconcile(reading, matches.get(cell)) for cell, reading in heard.items()}
        for row in rows:  # a row of headings with figures in them may be taken for the body's first
            readings |= settle_stops({c: readings[c] for c in row if c and c in readings and c not in heard})
        return readings | settle_signs(rows, figures, self._crop, self._engine)

    def _ask(self, phrases: Sequence[Phrase], view: Callable[[np.ndarray], np.ndarray]) -> list[Recognition]:
        return self._engine.read([view(self._crop(phrase)) for phrase in phrases]) if phrases else []

    def _note(self, phrase: Phrase, read: Recognition) -> None:
        self._read[phrase] = read
        self._values[phrase] = read.words if is_words(read.words) else as_figures(read)
        if self._matcher:
            self._matcher.teach(phrase, self._values[phrase])

    def _figures_read(self) -> list[Phrase]:
        return [phrase for phrase, read in self._read.items() if self._values[phrase] is not read.words]

    def _stencils(self, phrases: Sequence[Phrase]) -> Stencils | None:
        """Read phrases from all over the page until every digit has been seen a few times."""
        shuffled = random.Random(0).sample(phrases, len(phrases))
        lessons = sorted((p for p in shuffled if len(p.blots) > 1), key=lambda p: len(p.blots) > 12)
        for start in range(0, _MOST_LESSONS, _FEW):
            read = {phrase: self._values[phrase] for phrase in self._figures_read()}
            examples = digit_examples(read, self._crops)
            wanted = _ENOUGH_EXAMPLES if start < _MOST_LESSONS / 2 else _LEAST_EXAMPLES
            if min(map(len, examples)) >= wanted:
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
        self.read(unread[: max(_FEW // 2, _ALLOWANCE - len(self._read))])
        return self._read_unsure(cells)

    def _read_unsure(self, cells: Sequence[Phrase]) -> dict[Phrase, Match]:
        """Read in waves, as a cell may teach a mark that settles others."""
        matches = self._matches(cells)
        self.read(cell for cell in cells if cell not in matches)
        unsure = [cell for cell, match in matches.items() if not match.is_sure and cell not in self._read]
        for some in (unsure[::_FEW], unsure[_FEW // 2 :: _FEW], unsure):
            matches |= self._matches(some)
            self.read(cell for cell in some if not matches[cell].is_sure)
        return matches

    def _crop(self, phrase: Phrase) -> np.ndarray:
        if phrase not in self._crops:
            self._crops[phrase] = cut_out(phrase, self._flat, self._labels)
        return self._crops[phrase]


def _unusual(column: Sequence[Phrase | None], matches: Mapping[Phrase, Match]) -> list[Phrase]:
    """Return the cells laid out like no other in their column, where a digit may have been missed."""
    forms = {
        cell: re.sub(r"\d", "0", matches[cell].reading.text) for cell in column if cell and cell in matches
    }
    counts = Counter(forms.values())
    return [
        cell for cell, form in forms.items() if len(form) > 2 and counts[form] <= max(1, len(forms) // 12)
    ]
