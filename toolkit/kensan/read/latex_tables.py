"""LaTeX tabular, longtable and array. Layout commands go; the markup of a value stays for notation/."""

import re
from bisect import bisect_left
from collections.abc import Iterator

from kensan.read.spans import Cell, Marked, spread

_COMMENT = re.compile(r"(\\[\\%])|(?<!\d)%.*|%$", re.MULTILINE)
_BEGIN = re.compile(r"\\begin\{((?:tabular|longtable|supertabular|xtabular|tabulary|array)[a-zA-Z]*\*?)\}")
_ARGUMENTS = {"tabular*": 2, "tabularx": 2, "tabulary": 2}
_TOKEN = re.compile(r"\\(?:begin|end)\b|\\\\\*?(?:\[[^\]\n]*\])?|\\(?:tabularnewline|cr)\b|\\.|[{}&]")
_BRACE = re.compile(r"\\.|[{}]")
_OPENING = re.compile(r"\s*(?:\[[^\]\n]*\]\s*)?\{")
_RULES = re.compile(
    r"\\(?:hline|(?:top|mid|bottom)rule|addlinespace|end(?:firsthead|head|lastfoot|foot)|dotfill|hfill?"
    r"|centering|strut|newpage|(?:no)?pagebreak|tiny|(?:script|footnote|normal)size|small|bfseries"
    r"|[a-z]*spacer[a-z]*)(?![a-zA-Z])(?:\[[^\]\n]*\])?|\\cmidrule(?:\([lr]*\))?\{[^}]*\}"
)
# Commands that only place things: how many arguments each takes, and whether the last is content.
_PLACING = {
    **dict.fromkeys(
        ("cline", "hspace", "vspace", "phantom", "label", "index", "noalign", "hphantom", "vphantom"),
        (1, False),
    ),
    **dict.fromkeys(("caption", "rowcolor", "cellcolor"), (1, False)),
    **dict.fromkeys(("textbf", "textit", "textsc", "emph", "mbox", "makecell", "shortstack"), (1, True)),
    **dict.fromkeys(("parbox", "raisebox", "rotatebox"), (2, True)),
    **dict.fromkeys(("multicolumn", "multirow"), (3, True)),
    **dict.fromkeys(("text", "textrm", "rlap", "llap", "smash"), (1, True)),
    **dict.fromkeys(("rule", "settowidth", "setlength"), (2, False)),
}
_COMMAND = re.compile(rf"\\({'|'.join(_PLACING)})(?![a-zA-Z])\*?")
_SHORTHAND = re.compile(r"\\(?:newcommand\*?|def)\{?\\([a-zA-Z]+)\}?\{(.*)\} *$", re.MULTILINE)
_SPAN = re.compile(r"\\multicolumn\s*\{\s*(\d{1,4})")
_CAPTION = re.compile(r"\\caption\*?")


def latex_tables(text: str) -> list[Marked]:
    if not _BEGIN.search(text):
        return []
    text = _COMMENT.sub(r"\1", text)
    text = _without_own_spacers(text)
    line_ends = [match.start() for match in re.finditer("\n", text)]
    found, done = [], 0
    for begin in _BEGIN.finditer(text):
        end = text.find(rf"\end{{{begin[1]}}}", begin.end())
        if begin.start() < done or end < 0 or _is_definition(text, begin.start()):
            continue
        arguments, start = _arguments(text, begin.end(), _ARGUMENTS.get(begin[1], 1))
        rows, lines = [], []
        for cells, offset, done in _rows(text, start):  # noqa: B007
            rows.append([_cell(cell) for cell in cells])
            lines.append(bisect_left(line_ends, offset) + 1)
        if arguments:
            rows = [_rejoined(row, _points(arguments[-1])) for row in rows]
        grid = spread(rows, lines, _caption(text, begin.start(), done))
        first, last = (bisect_left(line_ends, at) + 1 for at in (begin.start(), done))
        if grid.cells.shape[1] > 1 and (len(grid) > 1 or begin[1] != "array"):
            found.append(Marked(grid, range(first, last + 1)))
        else:
            done = start  # a mere frame, perhaps round real tables
    return found


def _without_own_spacers(text: str) -> str:
    """Remove the uses of commands that the file defines as mere space, such as a digit's width."""
    names = [name for name, body in _SHORTHAND.findall(text) if not _cell(body).text]
    return re.sub(rf"(?<![\\{{])\\(?:{'|'.join(names)})(?![a-zA-Z])(?:\{{\}})?", "", text) if names else text


def _is_definition(text: str, position: int) -> bool:
    paragraph = text[max(0, position - 400) : position].rpartition("\n\n")[2]
    defines = "newenvironment" in paragraph or "newcommand" in paragraph
    return defines and paragraph.count("{") > paragraph.count("}")


def _arguments(text: str, position: int, count: int) -> tuple[list[str], int]:
    """Return up to `count` braced arguments from this position on, and where they end."""
    found: list[str] = []
    while len(found) < count and (opening := _OPENING.match(text, position)):
        depth = 1
        for brace in _BRACE.finditer(text, opening.end()):
            depth += {"{": 1, "}": -1}.get(brace[0], 0)
            if not depth:
                found.append(text[opening.end() : brace.start()])
                position = brace.end()
                break
        else:
            break
    return found, position


def _rows(text: str, start: int) -> Iterator[tuple[list[str], int, int]]:
    """Yield each row's cells, the offset at which its content begins, and that at which it ends."""
    cells: list[str] = []
    depth, row_start = 0, start
    for token in _TOKEN.finditer(text, start):
        depth += {"{": 1, r"\begin": 1, "}": -1, r"\end": -1}.get(token[0], 0)
        ends_row = depth < 0 or token[0].startswith(("\\\\", r"\tabularnewline", r"\cr"))
        if depth > 0 or not (ends_row or token[0] == "&"):
            continue
        cells.append(text[start : token.start()])
        start = token.end()
        if ends_row:
            yield cells, row_start + _lead(cells[0]), token.start()
            cells, row_start = [], start
        if depth < 0:
            return


def _lead(source: str) -> int:
    """Return the length of the lines at the start of a cell that hold only rules."""
    length = 0
    for line in source.split("\n")[:-1]:
        if _cell(line).text:
            break
        length += len(line) + 1
    return length


def _cell(source: str) -> Cell:
    span = _SPAN.search(source)
    text = _RULES.sub(" ", source)
    while command := _COMMAND.search(text):
        count, has_content = _PLACING[command[1]]
        arguments, end = _arguments(text, command.end(), count)
        text = text[: command.start()] + (arguments[-1] if has_content and arguments else "") + text[end:]
    text = text.replace("\\\\", " ").replace(r"\&", "&")
    text = re.sub(r"\\ |(?<!\\)~", " ", text)
    return Cell(" ".join(text.split()), int(span[1]) if span else 1)


def _points(preamble: str) -> dict[int, str]:
    """Find the columns that a preamble such as r@{.}l starts with a decimal point."""
    points, column, position = {}, 0, 0
    preamble = re.sub(r"\*\{(\d\d?)\}\{((?:[^{}]|\{[^{}]*\})*)\}", lambda m: m[2] * int(m[1]), preamble)
    while position < len(preamble):
        letter = preamble[position]
        arguments, position = _arguments(preamble, position + 1, 3 if letter == "D" else 1)
        if letter == "@" and arguments and arguments[0] in (".", ",", r"$\cdot$", r"\cdot"):
            points[column] = arguments[0] if len(arguments[0]) == 1 else "·"
        column += letter.isalpha()
    return points


def _rejoined(row: list[Cell], points: dict[int, str]) -> list[Cell]:
    """Make one cell of the two halves of a number that is aligned on its point."""
    joined: list[Cell] = []
    column = 0
    for cell in row:
        width = cell.columns - sum(column + offset in points for offset in range(1, cell.columns))
        if column in points and joined:
            whole = joined.pop()
            text = whole.text + points[column] + cell.text if cell.text else whole.text
            joined.append(Cell(text, whole.columns + width - 1))
        else:
            joined.append(Cell(cell.text, width))
        column += cell.columns
    return joined


def _caption(text: str, start: int, end: int) -> str:
    """Return the caption inside the table, or that of the float which holds it."""
    opened = text.rfind(r"\begin{table", 0, start)
    if opened > text.rfind(r"\end{table", 0, start):
        start, end = opened, max(end, text.find(r"\end{table", end))
    command = _CAPTION.search(text, start, end)
    return _cell("".join(_arguments(text, command.end(), 1)[0])).text if command else ""
