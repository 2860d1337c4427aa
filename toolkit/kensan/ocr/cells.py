"""The cells of a table that was found from where its words stand, with split and merged words set right."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from kensan.ocr.level import Level
from kensan.ocr.model import Entry, Rect, entry_of
from kensan.ocr.pieces import Piece
from kensan.scan.phrases import Layout, Phrase, Row, Span, by_column, is_data, is_figure, joined, stretches

_SIGN_OR_POINT = re.compile(r"(?:^[-−+(]|[.·]) (?=[\d.·])|(?<=\d) (?=[.·]\d)")
_FLECKED = re.compile(r"([-−+]?\d+(?:[-.·:°'’]\d+)?)([,;:]*|(?<=\d{3})['’])")
_Shapes = Counter[str]


def entries_of(layout: Layout, pieces: Sequence[Piece], level: Level) -> list[list[Entry]]:
    layout = layout._replace(columns=[*_at_gutters(layout)])
    columns = _without_noise(layout, pieces)
    shapes: list[_Shapes] = [Counter() for _ in columns]
    for row in filter(is_data, layout.rows):
        for seen, own in zip(shapes, by_column(row, columns), strict=True):
            seen.update([_shape(joined(own).text)] if own else [])
    grid = []
    for row in layout.rows:
        placed: list[list[Piece]] = [[] for _ in columns]
        for phrase in _within(row, columns, layout.columns):
            for column, piece in _shared_out(phrase, pieces, columns, shapes, level):
                placed[column].append(piece)
        _, top, _, bottom = joined(row).box
        blanks = (level.back(Rect(left, top, right, bottom)) for left, right in columns)
        grid.append([_entry(*each) for each in zip(placed, shapes, blanks, strict=True)])
    filled = [at for at in range(len(columns)) if any(row[at].text for row in grid)]
    cleaned = [_without_flecks([row[at] for row in grid]) for at in filled]
    return [list(row) for row in zip(*cleaned, strict=True)]


def _without_flecks(column: Sequence[Entry]) -> list[Entry]:
    """Drop what the engine made of a rule beside a value. A sign that most values have is the print's."""
    matches = [_FLECKED.fullmatch(entry.text) for entry in column]
    counts = Counter(match[2] for match in matches if match)
    return [
        entry._replace(text=match[1]) if match and 3 * counts[match[2]] < counts[""] else entry
        for entry, match in zip(column, matches, strict=True)
    ]


def _shape(text: str) -> str:
    return re.sub(r"\d", "0", text)


def _at_gutters(layout: Layout) -> Iterator[Span]:
    """Part close columns that the engine ran together in many rows, though not in most."""
    phrases = [phrase.box for row in layout.rows if is_data(row) for phrase in row if is_figure(phrase.text)]
    cover = np.zeros(layout.columns[-1][1], int)
    for box in phrases:
        cover[box.left : box.right] += 1
    for left, right in layout.columns:
        own = cover[left:right]
        peaks = np.minimum(np.maximum.accumulate(own), np.maximum.accumulate(own[::-1])[::-1])
        is_gutter = (own < 0.7 * peaks) & (peaks - own > 2)
        yield from ((left + start, left + stop) for start, stop in stretches(~is_gutter))


def _without_noise(layout: Layout, pieces: Sequence[Piece]) -> list[Span]:
    """Leave out columns of what the engine made of rules, leaders and the edge of the page."""
    found: list[list[Phrase]] = [[] for _ in layout.columns]
    body = [row for row in layout.rows if is_data(row)]
    for row in body:
        for column, own in zip(found, by_column(row, layout.columns), strict=True):
            column += own

    def is_noise(column: Sequence[Phrase]) -> bool:
        confidences = [pieces[part].word.confidence for phrase in column for part in phrase.parts]
        unsure = sum(each is not None and each < 0.8 for each in confidences) > len(confidences) / 2
        if (
            len(column) < 3
            and len(body) > 6
            and not any(map(str.isalnum, "".join(phrase.text for phrase in column)))
        ):
            return "".join(phrase.text for phrase in column).strip("-−+") != ""  # a sign may stand apart
        scraps = [phrase.text for phrase in column if len(phrase.text) < 4]
        if len(column) > 0.1 * len(body):  # figures in so many rows are no accident
            scraps = [text for text in scraps if not text.isdigit()]
        return unsure and len(scraps) > len(column) / 2 and len(column) < 0.6 * len(body)

    kept = [span for span, column in zip(layout.columns, found, strict=True) if not is_noise(column)]
    return kept if len(kept) > 1 else layout.columns


def _within(row: Row, kept: Sequence[Span], columns: Sequence[Span]) -> Iterator[Phrase]:
    for span, own in zip(columns, by_column(row, columns), strict=True):
        yield from own if span in kept or not is_data(row) else ()


def _shared_out(
    phrase: Phrase, pieces: Sequence[Piece], columns: Sequence[Span], shapes: Sequence[_Shapes], level: Level
) -> Iterator[tuple[int, Piece]]:
    """Yield the pieces of a phrase with their columns. Figures that run over several are parted."""
    own = [pieces[part] for part in phrase.parts]
    if len(_covered(phrase.box.left, phrase.box.right, columns)) < 2 or not is_figure(phrase.text):
        yield from ((_nearest(phrase.box.left, phrase.box.right, columns), piece) for piece in own)
        return
    for piece in own:
        left, _, right, _ = level.onto(piece.rect)
        covered = _covered(left, right, columns)
        if len(covered) > 1 and (cuts := _cuts(_shape(piece.text), [shapes[at] for at in covered])):
            yield from zip(covered, (piece.part(*span) for span in pairwise(cuts)), strict=True)
        else:
            yield _nearest(left, right, columns), piece


def _covered(left: float, right: float, columns: Sequence[Span]) -> list[int]:
    return [at for at, (a, b) in enumerate(columns) if min(b, right) - max(a, left) > 0.4 * (b - a)]


def _nearest(left: float, right: float, columns: Sequence[Span]) -> int:
    return max(range(len(columns)), key=lambda at: min(columns[at][1], right) - max(columns[at][0], left))


def _cuts(shape: str, shapes: Sequence[_Shapes]) -> list[int]:
    """Return where a word parts into a value like those of each column, if it does so in just one way."""
    ways = [[0]]
    for seen in shapes:
        usual = [each for each, _ in seen.most_common(4)]
        ways = [
            [*way, way[-1] + len(each)]
            for way in ways[:16]
            for each in usual
            if shape.startswith(each, way[-1])
        ]
    whole = [way for way in ways if way[-1] == len(shape)]
    return whole[0] if len(whole) == 1 else []


def _entry(pieces: Sequence[Piece], seen: _Shapes, blank: Rect) -> Entry:
    if not pieces:
        return Entry("", blank)
    text = " ".join(piece.text for piece in pieces)
    entry = entry_of(text, [piece.shown for piece in pieces], [piece.word for piece in pieces])
    if len(pieces) == 1 or not is_figure(text):
        return entry
    closed = text.replace(" ", "")
    if seen[_shape(closed)] >= seen[_shape(text)]:  # the column shows that the engine split one value
        return entry._replace(text=closed)
    return entry._replace(text=_SIGN_OR_POINT.sub(lambda mark: mark[0].strip(), text))
