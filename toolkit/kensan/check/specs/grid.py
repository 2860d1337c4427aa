"""The cells of a table, joined and split so that each holds one value."""

from collections import Counter

import numpy as np

from kensan.check.specs.cells import Cells, Mask, Texts, has_figures, is_ditto
from kensan.check.specs.model import Part
from kensan.document import Table

UNEVEN = "the cell has too few or too many values"
_SAMPLE_ROWS = 200


def grid_of(part: Part, table: Table, index: int) -> Cells:
    """Return the chosen columns, with a column of its own for each value."""
    whole = table.cells.to_numpy(dtype=object)
    damage = np.full(whole.shape, "", dtype=object)
    for declared in part.damaged:
        damage[np.ix_(declared.region.rows_of(table), declared.region.columns_of(table))] = declared.reason
    chosen = part.where.columns_of(table)
    column = np.broadcast_to(np.arange(whole.shape[1]), whole.shape)
    joins = [slice(first - 1, last) for first, last in part.join if last <= whole.shape[1]]
    if joins:
        whole, column = whole.copy(), column.copy()
    for join in joins:
        last = join.stop - 1
        whole[:, last], damage[:, last] = joined(whole[:, join]), damage[:, join].max(axis=1)
        chosen[join.start : last] = False
        if table.readings is not None:  # a value is in doubt if any piece of it is
            column[:, last] -= table.readings.doubtful[:, join][:, ::-1].argmax(axis=1)
    columns = np.flatnonzero(chosen)
    text, damage, column = whole[:, columns], damage[:, columns], column[:, columns]
    if part.split and columns.size:
        intact = {join.stop - 1 for join in joins}
        pieces = [
            split(texts, 1 if own in intact else values_to_a_cell(texts))
            for own, texts in zip(columns, text.T, strict=True)
        ]
        widths = [piece.shape[1] for piece, _ in pieces]
        damage[np.column_stack([uneven for _, uneven in pieces])] = UNEVEN
        text = np.hstack([piece for piece, _ in pieces])
        damage, column = damage.repeat(widths, axis=1), column.repeat(widths, axis=1)
    row = np.broadcast_to(np.arange(len(text))[:, None], text.shape)
    unread = np.broadcast_to(np.nan, text.shape)
    key = np.arange(text.size).reshape(text.shape)
    owner, notation = (np.broadcast_to(each, text.shape) for each in (np.array(index), np.array(None)))
    return Cells(text, text, damage, owner, row, column, key, unread, unread, notation)


def joined(texts: Texts) -> Texts:
    """Return columns as one. A leading piece that is left blank, or a ditto, is that of the row above."""
    rows, above = [], [""] * texts.shape[1]
    for pieces in texts.tolist():
        if has_figures(pieces[-1]):
            for position, piece in enumerate(pieces):
                if piece and not is_ditto(piece):
                    break
                pieces[position] = above[position]
        if any(map(has_figures, pieces)):
            above = pieces
        rows.append(" ".join(filter(None, pieces)))
    return np.array(rows, dtype=object)


def values_to_a_cell(texts: Texts) -> int:
    counts = Counter(len(text.split()) for text in texts[-_SAMPLE_ROWS:] if has_figures(text))
    return max(counts, key=lambda count: (counts[count], count), default=1)


def split(texts: Texts, width: int) -> tuple[Texts, Mask]:
    """Return a column as `width` columns, and the cells that have not so many values."""
    if width == 1:
        return texts[:, None], np.zeros(len(texts), bool)
    words = [text.split() for text in texts]
    uneven = np.array([len(found) not in (0, width) for found in words])
    padding = [""] * (width - 1)
    rows = [
        found if len(found) == width else [text, *padding] for text, found in zip(texts, words, strict=True)
    ]
    return np.array(rows, dtype=object), uneven
