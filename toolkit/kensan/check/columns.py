"""Giving a frame's column its type, and a default where it has no value."""

from typing import Any

import pandas as pd


def typed_column(frame: pd.DataFrame, name: str, dtype: str, default: Any) -> pd.Series:
    if name not in frame:
        return pd.Series(default, index=frame.index, dtype=dtype)
    column = frame[name]
    if column.dtype == dtype and (pd.isna(default) or _is_all_text(column)):
        return column
    return (column.astype(object).where(column.notna(), default) if column.hasnans else column).astype(dtype)


def _is_all_text(column: pd.Series) -> bool:
    """Much quicker than looking for missing values among objects."""
    return column.dtype == object and pd.api.types.infer_dtype(column, skipna=False) == "string"
