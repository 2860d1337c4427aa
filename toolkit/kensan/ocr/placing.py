"""Moving a page's words into the pixels of its image, upright."""

from collections.abc import Callable
from itertools import pairwise

from kensan.document import Box
from kensan.ocr.model import Block, Page, Rect, around


def move(page: Page, moved: Callable[[Rect], Rect]) -> None:
    for word in page.words():
        word.rect = word.rect and moved(word.rect)
    page.tables = [
        [cell._replace(rect=cell.rect and moved(cell.rect)) for cell in cells] for cells in page.tables
    ]
    page.rules = [moved(rule) for rule in page.rules]


def scale(page: Page, across: float, down: float) -> None:
    move(page, lambda r: Rect(r.left * across, r.top * down, r.right * across, r.bottom * down))
    page.size = page.size and (page.size[0] * across, page.size[1] * down)


def size_of(page: Page) -> tuple[float, float]:
    whole = around(word.rect for word in page.words())
    return page.size or ((whole.right, whole.bottom) if whole else (0, 0))


def keep_within(page: Page, area: Box) -> None:
    def inside(block: Block) -> Block:
        lines = ([word for word in line if word.rect and _holds(area, *word.rect.centre)] for line in block)
        return [line for line in lines if line]

    page.blocks = [inside(block) for block in page.blocks]
    tables = ([cell._replace(lines=inside(cell.lines)) for cell in cells] for cells in page.tables)
    page.tables = [cells for cells in tables if any(cell.lines for cell in cells)]


def _holds(area: Box, x: float, y: float) -> bool:
    return area.left <= x < area.right and area.top <= y < area.bottom


def turn_upright(page: Page) -> int:
    """Turn a page that was printed on its side, and return by how many quarters, anticlockwise."""
    # Only Latin type and figures count: Japanese and Chinese run down an upright page.
    rects = [word.rect for word in page.words() if word.rect and len(word.text) > 3 and word.text.isascii()]
    if sum(rect.height > 1.3 * rect.width for rect in rects) <= max(0.7 * len(rects), 3):
        return 0
    pairs = (pair for block in page.blocks for line in block for pair in pairwise(line))
    downward = sum(after.rect.top - word.rect.top for word, after in pairs if word.rect and after.rect) > 0
    width, height = size_of(page)
    if downward:
        move(page, lambda r: Rect(r.top, width - r.right, r.bottom, width - r.left))
    else:
        move(page, lambda r: Rect(height - r.bottom, r.left, height - r.top, r.right))
    page.size = height, width
    return 1 if downward else 3
