"""Printed tables as the frames that Python users are given."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from kensan.document import Document
from kensan.notation import Notation, parse_column, restore_leading_digits


def numbered(cells: pd.DataFrame) -> pd.DataFrame:
    """Return a copy whose rows and columns count from 1, so that `.loc` takes a finding's place."""
    rows, columns = (
        pd.RangeIndex(1, n + 1, name=name) for n, name in zip(cells.shape, ("row", "column"), strict=True)
    )
    return pd.DataFrame(cells.to_numpy(dtype=object, copy=True), rows, columns, dtype=object)


def table_frames(documents: Iterable[Document]) -> list[pd.DataFrame]:
    frames = []
    for document in documents:
        for table in document.tables:
            frame = numbered(table.cells)
            frame.attrs.update(
                source=document.source,
                page=table.page,
                table=table.number,
                title=table.title,
                decimal=table.decimal,
            )
            frames.append(frame)
    return frames


def as_numbers(frame: pd.DataFrame, notation: Notation, *, abbreviated: bool) -> pd.DataFrame:
    notation = replace(notation, decimal=notation.decimal or frame.attrs.get("decimal", ""))
    columns = {}
    for position in range(frame.shape[1]):
        texts = ["" if pd.isna(cell) else str(cell) for cell in frame.iloc[:, position]]
        columns[position] = parse_column(
            restore_leading_digits(texts) if abbreviated else texts, notation
        ).values
    return pd.DataFrame(columns, index=frame.index).set_axis(frame.columns, axis="columns")
