"""Telling an OCR file by its content, and reading its pages."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from kensan.errors import InputError
from kensan.files import read_bytes
from kensan.limits import CELLS, PAGES
from kensan.ocr.alto import alto_pages
from kensan.ocr.hocr import hocr_pages
from kensan.ocr.model import Page
from kensan.ocr.page_xml import page_xml_pages
from kensan.read.decoding import decode_xml

OWN_SUFFIXES = frozenset({".xml", ".hocr", ".alto"})
SUFFIXES = OWN_SUFFIXES | {".html", ".htm", ".xhtml"}
# Where a page is held in several formats, the first of these is read: it can say the most.
READERS = {"PAGE XML": page_xml_pages, "ALTO": alto_pages, "hOCR": hocr_pages}

_HEAD = 2**16
_ROOTS = {"pcgts": "PAGE XML", "alto": "ALTO"}
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_FIRST_TAG = re.compile(r"""(?<!["'])<(?:[\w.-]+:)?(\w[\w.-]*)""")
_HOCR_CLASS = re.compile(r"""<[^<>]*\sclass\s*=\s*["']?[\w -]*?\bocrx?_(?:page|line|word)\b""", re.IGNORECASE)


def _head(path: Path) -> str:
    """Return the start of a file of markup, and nothing for any other."""
    content = b""
    with suppress(OSError):
        if path.is_file():  # a pipe can be read only once
            with path.open("rb") as file:
                content = file.read(_HEAD)
    # Markup is ASCII, so dropping the zeros reads it from UTF-16 too.
    start = content.replace(b"\0", b"").lstrip(codecs.BOM_UTF8 + codecs.BOM_UTF16_LE + b" \t\r\n")
    return _COMMENT.sub("", start.decode("latin-1")) if start.startswith(b"<") else ""


def root_of(path: Path) -> str:
    """Return the name of the first element, without its prefix."""
    match = _FIRST_TAG.search(_head(path))
    return match[1] if match else ""


def format_of(path: Path) -> str:
    """Return a key of READERS, or nothing."""
    if not (head := _head(path)):
        return ""
    match = _FIRST_TAG.search(head)
    return _ROOTS.get(match[1].lower() if match else "") or ("hOCR" if _HOCR_CLASS.search(head) else "")


def read_pages(path: Path, encoding: str = "") -> Iterator[Page]:
    content, kind = read_bytes(path), format_of(path)
    if not kind:
        raise InputError(path, _not_ocr(root_of(path)))
    count = words = 0
    for count, page in enumerate(READERS[kind](decode_xml(content, path, encoding), path), 1):
        words += sum(1 for _ in page.words())
        for limit, amount in ((PAGES, count), (CELLS, words)):
            if amount > limit.value:
                raise InputError(path, limit.refusal())
        yield page
    if not count:
        raise InputError(path, f"this {kind} file holds no page")


def _not_ocr(root: str) -> str:
    advice = {
        "mets": "A METS file only lists a volume's files: name their folder instead.",
        "gama-local": "Give a network to `kensan adjust`.",
    }
    found = f"it begins with <{root}>" if root else "it does not begin with an element"
    return f"not ALTO, hOCR or PAGE XML: {found}. {advice.get(root.lower(), '')}"
