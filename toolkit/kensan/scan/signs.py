"""Everything in a table's cells that is not a plain digit. The passes run here, column by column."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from kensan.scan.angles import settle_angles
from kensan.scan.engine import Engine, Reading
from kensan.scan.lines import Phrase
from kensan.scan.points import settle_points
from kensan.scan.superiors import footnote


def settle_signs(
    rows: Sequence[Sequence[Phrase | None]],
    figures: Mapping[Phrase, Reading],
    crop_of: Callable[[Phrase], np.ndarray],
    engine: Engine,
) -> dict[Phrase, Reading]:
    """Return new readings for a table's body. `figures` holds the cells that were not read as words."""
    settled: dict[Phrase, Reading] = {}
    for column in zip(*rows, strict=True):
        readings = {cell: figures[cell] for cell in column if cell in figures}
        # Footnote marks are set aside while the points are settled.
        notes = {cell: note for cell in readings if (note := footnote(cell, readings[cell], crop_of, engine))}
        readings = settle_points(readings | {cell: bare for cell, (bare, _) in notes.items()})
        settled |= readings | settle_angles(readings, crop_of, engine)
        settled |= {cell: Reading((*settled[cell].characters, mark)) for cell, (_, mark) in notes.items()}
    return settled
