"""Everything in a table's cells that is not a plain digit. The passes run here, column by column."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from kensan.scan.engine import Engine, Reading
from kensan.scan.lines import Phrase
from kensan.scan.points import settle_points


def settle_signs(
    rows: Sequence[Sequence[Phrase | None]],
    figures: Mapping[Phrase, Reading],
    crop_of: Callable[[Phrase], np.ndarray],
    engine: Engine,
) -> dict[Phrase, Reading]:
    """Return new readings for a table's body. `figures` holds the cells that were not read as words."""
    settled: dict[Phrase, Reading] = {}
    for column in zip(*rows, strict=True):
        settled |= settle_points({cell: figures[cell] for cell in column if cell in figures})
    return settled
