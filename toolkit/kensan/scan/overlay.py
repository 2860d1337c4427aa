"""A picture of what was found on a page."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from kensan.document import Table
from kensan.files import replacing

_TABLE = (0, 140, 70, 255)
_SURE = (0, 100, 220, 200)
_DOUBTFUL = (220, 30, 30, 255)
_DOUBTFUL_WASH = (255, 190, 0, 90)


def write_overlay(path: Path, page_image: Path, tables: Iterable[Table]) -> None:
    """Frame each table in green and each cell in blue, and highlight doubtful cells."""
    with Image.open(page_image) as page:
        picture = page.convert("RGB")
    draw = ImageDraw.Draw(picture, "RGBA")
    for table in tables:
        if table.readings is None:
            continue
        boxes, doubtful = table.readings.boxes + np.array([-3, -3, 3, 3]), table.readings.doubtful
        corners = boxes.reshape(-1, 2)
        draw.rectangle(
            [*(corners.min(axis=0) - 8).tolist(), *(corners.max(axis=0) + 8).tolist()],
            outline=_TABLE,
            width=3,
        )
        for box in boxes[(table.cells.to_numpy() != "") & ~doubtful].tolist():
            draw.rectangle(box, outline=_SURE)
        for box in boxes[doubtful].tolist():
            draw.rectangle(box, fill=_DOUBTFUL_WASH, outline=_DOUBTFUL, width=2)
    with replacing(path) as scratch:
        picture.save(scratch, quality=85)
