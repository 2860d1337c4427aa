"""A picture of what was found on a page."""

from collections.abc import Sequence

import cv2
import numpy as np

from kensan.document import Readings, Table

# Blue, green and red, as OpenCV orders them.
_TABLE = (60, 140, 0)
_GRID = (220, 130, 30)
_DOUBTFUL = (30, 30, 220)
_DOUBTFUL_WASH = (0.35, 0.85, 1.0)
_MARGIN = 8


def draw_overlay(png: bytes, tables: Sequence[Table]) -> bytes:
    """Frame and number each table in green, rule its grid in blue, and highlight doubtful cells."""
    picture = np.asarray(cv2.imdecode(np.frombuffer(png, np.uint8), cv2.IMREAD_COLOR))
    for table in tables:
        if table.readings is None:
            continue
        _draw_grid(picture, table.readings, table.cells.to_numpy() != "", f"Table {table.number}")
        boxes = (table.readings.boxes[table.readings.doubtful] + np.array([-4, -4, 4, 4])).clip(0)
        for left, top, right, bottom in boxes.tolist():
            picture[top:bottom, left:right] = picture[top:bottom, left:right] * _DOUBTFUL_WASH
            cv2.rectangle(picture, (left, top), (right, bottom), _DOUBTFUL, 2)
    if not tables:
        _label(picture, "No table found", 20, 50, _DOUBTFUL)
    return cv2.imencode(".jpg", picture, [cv2.IMWRITE_JPEG_QUALITY, 85])[1].tobytes()


def _draw_grid(picture: np.ndarray, readings: Readings, filled: np.ndarray, name: str) -> None:
    boxes = readings.boxes
    corners = boxes.reshape(-1, 2)
    (left, top), (right, bottom) = corners.min(axis=0) - _MARGIN, corners.max(axis=0) + _MARGIN
    for column in range(1, boxes.shape[1]):
        # Between the print of two columns, leaving out headings that reach over them.
        before, after = boxes[filled[:, column - 1], column - 1, 2], boxes[filled[:, column], column, 0]
        if len(before) and len(after):
            x = int(np.quantile(before, 0.8) + np.quantile(after, 0.2)) // 2
            cv2.line(picture, (x, int(top)), (x, int(bottom)), _GRID, 2)
    # Row lines follow the cells, since a page may bend.
    middles = (boxes[..., :2] + boxes[..., 2:]) / 2
    for row in range(1, len(boxes)):
        both = filled[row - 1] & filled[row]
        use = both if both.any() else ~both
        x, y = middles[row, use, 0], (boxes[row - 1, use, 3] + boxes[row, use, 1]) / 2
        path = np.column_stack([[left, *x, right], [y[0], *y, y[-1]]])
        cv2.polylines(picture, [path.astype(np.int32)], False, _GRID, 2)
    cv2.rectangle(picture, (int(left), int(top)), (int(right), int(bottom)), _TABLE, 4)
    _label(picture, name, int(left), max(30, int(top) - 10), _TABLE)


def _label(picture: np.ndarray, text: str, x: int, y: int, colour: tuple[int, int, int]) -> None:
    cv2.putText(picture, text, (x, y), cv2.FONT_HERSHEY_SIMPLEX, 1.1, colour, 2, cv2.LINE_AA)
