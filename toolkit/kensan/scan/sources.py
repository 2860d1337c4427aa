"""How a page reaches its worker: as a place in a file, or where no disk is shared, as its own bytes."""

import tempfile
import zlib
from contextlib import closing
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from threading import Lock

import numpy as np
import pypdfium2

from kensan.files import read_bytes
from kensan.scan.decode import decode_page
from kensan.scan.options import ScanOptions
from kensan.scan.pdf import DecodedPage

_SMALL_BYTES = 2**18
_pdfium = Lock()  # it is not safe in threads, and a cluster's worker may have several


@dataclass(frozen=True)
class OnDisk:
    path: Path
    number: int

    def decode(self, options: ScanOptions) -> DecodedPage:
        with _pdfium:
            return decode_page(self.path, self.number, options)


@dataclass(frozen=True)
class Leaf:
    """A file of one page."""

    suffix: str
    content: bytes

    def decode(self, options: ScanOptions) -> DecodedPage:
        with tempfile.TemporaryDirectory(prefix="kensan-") as folder:
            path = Path(folder, f"page{self.suffix}")
            path.write_bytes(self.content)
            return OnDisk(path, 1).decode(options)


@dataclass(frozen=True)
class Drawn:
    """A page decoded by the sender, with its pixels packed."""

    page: DecodedPage  # without its pixels
    shape: tuple[int, ...]
    content: bytes

    def decode(self, options: ScanOptions) -> DecodedPage:
        grey = np.frombuffer(zlib.decompress(self.content), np.uint8).reshape(self.shape)
        return self.page._replace(grey=grey.copy())


Source = OnDisk | Leaf | Drawn


class Sender:
    """Cuts one file into pages that can be sent. Decoding is left to the worker where it can be."""

    def __init__(self, path: Path, pages: int, options: ScanOptions) -> None:
        self._path, self._pages, self._options = path, pages, options
        self._can_cut = path.suffix.lower() == ".pdf"

    def page(self, number: int) -> Leaf | Drawn:
        if self._pages == 1:
            return Leaf(self._path.suffix, read_bytes(self._path))
        if self._can_cut and (content := self._cut(number)):
            return Leaf(".pdf", content)
        page = OnDisk(self._path, number).decode(self._options)
        packed = zlib.compress(page.grey.tobytes(), 1)
        return Drawn(page._replace(grey=np.empty(0)), page.grey.shape, packed)

    def _cut(self, number: int) -> bytes | None:
        content = BytesIO()
        try:
            with (
                _pdfium,
                closing(pypdfium2.PdfDocument(self._path)) as volume,
                closing(pypdfium2.PdfDocument.new()) as leaf,
            ):
                leaf.import_pages(volume, [number - 1])
                leaf.save(content)
            size = self._path.stat().st_size
        except (pypdfium2.PdfiumError, OSError):
            return None  # decoding it will say what is wrong
        # Some PDFs list every image on every page. And which layers are hidden is told outside the page.
        if content.tell() > max(size / 2, _SMALL_BYTES) or b"/OCG" in content.getvalue():
            self._can_cut = False
            return None
        return content.getvalue()
