"""HTML tables, in a web page or within Markdown. End tags may be missing, as HTML allows."""

from dataclasses import dataclass, field, replace
from html.parser import HTMLParser

from kensan.read.spans import Cell, Marked, spread

_BREAKS = ("br", "p", "div", "li")
_KEPT = ("sup", "sub")  # 10<sup>2</sup> is not 102


@dataclass
class _OpenTable:
    first_line: int
    rows: list[list[Cell]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    caption: str = ""
    inside: str = ""  # "cell", "caption" or neither


def _span(value: str | None) -> int:
    digits = (value or "").strip()[:6]
    return int(digits) if digits.isdecimal() else 1


class _TableParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[Marked] = []
        self.open: list[_OpenTable] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        line = self.getpos()[0]
        if tag == "table":
            self.open.append(_OpenTable(line))
        if not self.open:
            return
        table = self.open[-1]
        if tag == "tr" or (tag in ("td", "th") and not table.rows):
            table.rows.append([])
            table.lines.append(line)
            table.inside = ""
        if tag in ("td", "th"):
            if not table.rows[-1]:
                table.lines[-1] = line
            named = dict(attrs)
            table.rows[-1].append(Cell("", _span(named.get("colspan")), _span(named.get("rowspan"))))
            table.inside = "cell"
        elif tag == "caption":
            table.inside = tag
        elif tag in _BREAKS or tag in _KEPT:
            self.handle_data(" " if tag in _BREAKS else f"<{tag}>")

    def handle_endtag(self, tag: str) -> None:
        if not self.open:
            return
        if tag == "table":
            self.finish_table()
        elif tag in ("td", "th", "tr", "caption"):
            self.open[-1].inside = ""
        elif tag in _KEPT:
            self.handle_data(f"</{tag}>")

    def handle_data(self, data: str) -> None:
        if not self.open or self.cdata_elem:
            return
        table = self.open[-1]
        if table.inside == "caption":
            table.caption += data
        elif table.inside == "cell":
            cell = table.rows[-1][-1]
            table.rows[-1][-1] = Cell(cell.text + data, cell.columns, cell.rows)

    def finish_table(self) -> None:
        table = self.open.pop()
        rows = [[replace(cell, text=" ".join(cell.text.split())) for cell in row] for row in table.rows]
        grid = spread(rows, table.lines, " ".join(table.caption.split()))
        self.found.append(Marked(grid, range(table.first_line, self.getpos()[0] + 1)))


def html_tables(text: str) -> list[Marked]:
    if "<table" not in text and "<TABLE" not in text and "<Table" not in text:
        return []
    parser = _TableParser()
    # Older Pythons fail on a "<![" that opens no known section, as in Word's conditionals.
    parser.feed(text.replace("<![", "<! ["))
    parser.close()
    while parser.open:
        parser.finish_table()
    return parser.found
