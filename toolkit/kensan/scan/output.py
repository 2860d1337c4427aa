"""What `kensan scan` leaves on disk."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from kensan.document import Box, Document, Readings
from kensan.scan.names import output_prefixes
from kensan.sheets import write_csv


def write_tables(documents: Sequence[Document], out_dir: Path) -> list[Path]:
    """Write and list `<stem>-p<page>-t<table>.csv`. Details go in `cells/` and pictures in `overlays/`."""
    from kensan.scan.overlay import write_overlay

    written = []
    prefixes = output_prefixes([Path(document.source) for document in documents])
    for document, prefix in zip(documents, prefixes, strict=True):
        for table in document.tables:
            name = f"{prefix}{table.page}-t{table.number}.csv"
            write_csv(out_dir / name, table.cells, header=False)
            written.append(out_dir / name)
            if table.readings:
                write_csv(out_dir / "cells" / name, _details(table.cells, table.readings))
        for page, image in document.page_images.items():
            tables = [table for table in document.tables if table.page == page]
            write_overlay(out_dir / "overlays" / f"{prefix}{page}.jpg", image, tables)
    return written


def _details(cells: pd.DataFrame, readings: Readings) -> pd.DataFrame:
    places = [(row, column) for row, column in np.ndindex(cells.shape)]
    return pd.DataFrame(
        {
            "row": [row + 1 for row, _ in places],
            "column": [column + 1 for _, column in places],
            "text": cells.to_numpy().ravel(),
            "confidence": readings.confidence.ravel().round(3),
            "doubtful": readings.doubtful.ravel(),
            "runners_up": ["|".join(readings.runners_up.get(place, ())) for place in places],
            **dict(zip(Box._fields, readings.boxes.reshape(-1, 4).T, strict=True)),
        }
    )
