"""What `kensan scan` leaves on disk."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from kensan.document import Box, Document, Readings, Table
from kensan.outputs import Content
from kensan.sheets import LONGEST_SHEET_NAME, Mark, Sheet, write_csv, write_xlsx

_DOUBTFUL_FILL = "FFD966"


def table_files(table: Table) -> tuple[Content, Content | None]:
    """Return the table as printed, and how each of its cells was read."""
    details = partial(write_csv, frame=_details(table.cells, table.readings)) if table.readings else None
    return partial(write_csv, frame=table.cells, header=False), details


def write_workbook(documents: Sequence[Document], path: Path) -> None:
    """Write a sheet to a table. Doubtful cells are coloured, with their other readings in a comment."""
    sheets = []
    for document in documents:
        for table in document.tables:
            place = f"-p{table.page}-t{table.number}"
            name = Path(document.source).stem[: LONGEST_SHEET_NAME - len(place)] + place
            marks = _marks(table.readings) if table.readings else {}
            sheets.append(Sheet(name, table.cells.to_numpy().tolist(), marks))
    write_xlsx(path, sheets or [Sheet("No tables", [["No table was found."]])])


def _marks(readings: Readings) -> dict[tuple[int, int], Mark]:
    marks = {}
    for row, column in np.argwhere(readings.doubtful).tolist():
        rivals = " or ".join(readings.runners_up.get((row, column), ()))
        comment = f"Doubtful (confidence {readings.confidence[row, column]:.2f})."
        marks[row, column] = Mark(_DOUBTFUL_FILL, f"{comment} It may be {rivals}." if rivals else comment)
    return marks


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
