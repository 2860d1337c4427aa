"""What can be scanned, and the choices a caller has."""

import math
import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, Self, get_args

from kensan.document import Box
from kensan.errors import KensanError, suggestion

EngineName = Literal["ppocr", "tesseract"]

SUFFIXES = frozenset(
    {
        ".bmp",
        ".gif",
        ".j2k",
        ".jp2",
        ".jpx",
        ".jpeg",
        ".jpg",
        ".pbm",
        ".pdf",
        ".pgm",
        ".png",
        ".ppm",
        ".tif",
        ".tiff",
        ".webp",
    }
)


_PAGES = re.compile(r"(\d{1,9})?(?:(-)(\d{1,9})?)?")


@dataclass(frozen=True)
class Region:
    """Left, top, right and bottom on a page as a viewer shows it: in pixels, or as shares of the page."""

    sides: tuple[float, ...]
    in_pixels: bool

    @classmethod
    def parse(cls, given: str | Sequence[float]) -> Self:
        parts = given.replace(",", " ").split() if isinstance(given, str) else list(map(str, given))
        per_cent = any(part.endswith("%") for part in parts)
        try:
            sides = tuple(float(part.removesuffix("%")) / (100 if per_cent else 1) for part in parts)
        except ValueError:
            sides = ()
        if len(sides) != 4 or not (
            0 <= sides[0] < sides[2] < math.inf and 0 <= sides[1] < sides[3] < math.inf
        ):
            raise KensanError(
                f"Cannot use the region {given!r}. Give LEFT,TOP,RIGHT,BOTTOM from the top left corner, "
                "in pixels like 120,400,1800,2300 or in per cent like 0%,50%,100%,100%."
            )
        return cls(sides, in_pixels=not per_cent and max(sides) > 1)

    def on(self, width: int, height: int) -> Box:
        """Return the part of the region that lies on a page of this size, which may be empty."""
        pairs = zip(self.sides, (width, height) * 2, strict=True)
        return Box(*(round(min(side if self.in_pixels else side * size, size)) for side, size in pairs))


def _page_ranges(given: str | int | Iterable[int]) -> tuple[range, ...]:
    text = str(given) if isinstance(given, str | int) else ",".join(map(str, given))
    ranges = []
    for part in text.replace(" ", "").replace("–", "-").split(","):
        match = _PAGES.fullmatch(part) if part else None
        if match:
            first, last = int(match[1] or 1), int((match[3] or sys.maxsize - 1) if match[2] else match[1])
        if not match or not 1 <= first <= last:
            raise KensanError(f"Cannot use the pages {text!r}. Count from 1, and write them like 3,7-9,20-.")
        ranges.append(range(first, last + 1))
    return tuple(ranges)


@dataclass(frozen=True)
class ScanOptions:
    pdf_dpi: int = 300  # for a PDF page that is not a scan
    doubt_below: float = 0.8  # a cell read with less confidence than this is doubtful
    engine: EngineName = "ppocr"
    pages: tuple[range, ...] = ()  # none means all
    region: Region | None = None

    @classmethod
    def parse(
        cls,
        *,
        engine: str = "ppocr",
        pages: str | int | Iterable[int] | None = None,
        region: str | Sequence[float] | None = None,
    ) -> Self:
        """Check a user's choices."""
        names = get_args(EngineName)
        if engine not in names:
            raise KensanError(f"There is no engine {engine!r}. {suggestion(engine, names)}")
        return cls(
            engine=names[names.index(engine)],
            pages=() if pages is None else _page_ranges(pages),
            region=None if region is None else Region.parse(region),
        )

    def wants(self, page: int) -> bool:
        return not self.pages or any(page in wanted for wanted in self.pages)
