"""What can be scanned, and the choices a caller has."""

from dataclasses import dataclass

SUFFIXES = frozenset(
    {
        ".bmp",
        ".gif",
        ".j2k",
        ".jp2",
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


@dataclass(frozen=True)
class ScanOptions:
    pdf_dpi: int = 300
    doubt_below: float = 0.8  # a cell read with less confidence than this is doubtful
