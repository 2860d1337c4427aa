"""hOCR, as XHTML or as HTML that leaves its elements open."""

import re
from collections import Counter
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path

from kensan.errors import InputError
from kensan.limits import ENTITIES_REFUSED
from kensan.ocr.model import Page, Rect, Word, around_points, confidence, lengths, line_of

_LEVELS = ("page", "block", "line", "word")
_ROLES = {
    "ocr_page": "page",
    **dict.fromkeys(("ocr_carea", "ocr_par", "ocrx_block", "ocr_column", "ocr_table"), "block"),
    # Tesseract names a line after the kind of text that it is in.
    **dict.fromkeys(("ocr_line", "ocrx_line", "ocr_header", "ocr_caption", "ocr_textfloat"), "line"),
    **dict.fromkeys(("ocrx_word", "ocr_word"), "word"),
}
_EMPTY_TAGS = frozenset({"br", "hr", "img", "meta", "link", "wbr", "col", "input"})
_PROPERTY = re.compile(r"""(\w+)\s+((?:"[^"]*"|[^;"])*)""")
_CHOICES = ("lstm_choices", "timestep", "symbol_")  # ids of the lists of characters that Tesseract weighed
_CHUNK = 2**18


def hocr_pages(text: str, path: Path) -> Iterator[Page]:
    if "<!ENTITY" in text:
        raise InputError(path, ENTITIES_REFUSED)
    parser = _Parser()
    try:
        for start in range(0, len(text), _CHUNK):
            parser.feed(text[start : start + _CHUNK])
            yield from parser.take_pages()
        parser.close()
    except (ValueError, AssertionError) as error:  # the latter is html.parser's, for a bad declaration
        raise InputError(path, str(error), f"line {parser.getpos()[0]}") from error
    yield from parser.take_pages()


class _Parser(HTMLParser):
    """A page, block, line or word ends at its end tag, or where the next of its kind or a greater begins."""

    def __init__(self) -> None:
        super().__init__()
        self._done: list[Page] = []
        self._open: list[tuple[str, str]] = []  # tags, and what each stands for
        self._tags: Counter[str] = Counter()
        self._roles: Counter[str] = Counter()
        self._page: Page | None = None
        self._words: list[Word] = []
        self._line = Word("", None)  # gathers the text that is in no word

    def take_pages(self) -> list[Page]:
        pages, self._done = self._done, []
        return pages

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _EMPTY_TAGS:
            return
        given = {name: value or "" for name, value in attrs}
        classes = given.get("class", "").split()
        role = next((_ROLES[name] for name in classes if name in _ROLES), "")
        properties = dict(_PROPERTY.findall(given.get("title", "")))
        if role:
            self._begin(role, properties)
        elif tag in ("script", "style") or given.get("id", "").startswith(_CHOICES):
            role = "hidden"
        elif tag == "del":
            role = "alternative"
        elif "ocr_separator" in classes and self._page and (rect := _rect(properties)):
            self._page.rules.append(rect)
        self._open.append((tag, role))
        self._tags[tag] += 1
        self._roles[role] += 1

    def handle_endtag(self, tag: str) -> None:
        while self._tags[tag] and self._pop() != tag:
            pass

    def handle_data(self, data: str) -> None:
        if self._roles["hidden"]:
            return
        if not self._roles["word"]:
            self._line.text += data if self._roles["line"] and not self._roles["alternative"] else ""
        elif self._roles["alternative"]:
            self._words[-1].others += (data.strip(),) if data.strip() else ()
        elif not (data.isspace() and "\n" in data):  # the indent between a word's characters
            self._words[-1].text += data

    def close(self) -> None:
        super().close()
        if self._page and self._roles["line"]:
            self._page.is_cut_short = True
        while self._open:
            self._pop()
        self._end("page")

    def _begin(self, role: str, properties: dict[str, str]) -> None:
        while any(self._roles[level] for level in _LEVELS[_LEVELS.index(role) :]):
            self._pop()
        if role != "word":
            self._end("page" if role == "page" else "line")
        rect, page = _rect(properties), self._page or Page()
        self._page = page
        if role == "page":
            page.size = (rect.right, rect.bottom) if rect and min(rect.right, rect.bottom) > 0 else None
            page.image = properties.get("image", "").strip("\"' ")
        elif role == "block":
            page.blocks.append([])
        elif role == "line":
            self._line = Word("", rect, _confidence(properties))
        else:
            self._words.append(Word("", rect, _confidence(properties)))

    def _pop(self) -> str:
        tag, role = self._open.pop()
        self._tags[tag] -= 1
        self._roles[role] -= 1
        if role in ("page", "block", "line"):
            self._end(role)
        return tag

    def _end(self, role: str) -> None:
        if self._page is None:
            return
        words = self._words or [self._line]
        for word in words:
            word.text = re.sub(r"\s*\n\s*", " ", word.text.replace("\xa0", " ")).strip()
        if line := line_of(words, self._line.rect):
            self._page.blocks = self._page.blocks or [[]]
            self._page.blocks[-1].append(line)
        self._words, self._line = [], Word("", None)
        if role == "page":
            self._page.blocks = [block for block in self._page.blocks if block]
            self._done.append(self._page)
            self._page = None


def _rect(properties: dict[str, str]) -> Rect | None:
    return around_points(lengths(properties.get("bbox") or properties.get("poly", "")))


def _confidence(properties: dict[str, str]) -> float | None:
    if "x_wconf" in properties:
        return confidence(properties["x_wconf"], out_of=100)
    each = (confidence(text) for text in properties.get("x_confs", "").split())
    return min((sure for sure in each if sure is not None), default=None)
