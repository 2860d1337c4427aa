"""CSV and TSV. Regular files go through pandas; the rest through a splitter that spares marks of seconds."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kensan.read.grid import Grid, check_cells

_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_QUOTED = re.compile(r"""(?<![^,;\t| ])(?:"[^"]+"|'[^']+')(?![^,;\t| ])""")
_SAMPLE = 32768
_NEWLINE = ord("\n")


def _sample_lines(text: str) -> list[str]:
    lines = text[:_SAMPLE].split("\n")
    whole = lines[:-1] if len(text) > _SAMPLE and len(lines) > 1 else lines
    return [line for line in whole if line.strip() and not line.startswith("# ")][:200]


def find_delimiter(text: str, least_share: float = 0.0) -> str:
    """Return the separator that parts the lines most evenly, or "" if none parts that share of them."""
    if declared := _SEP_LINE.match(text):
        return declared[1]
    lines = [_QUOTED.sub("q", line) for line in _sample_lines(text)]
    scores = {}
    for delimiter in "\t;,|":  # the first wins a tie, for commas may be decimal points
        counts = Counter(line.count(delimiter) for line in lines if delimiter in line)
        if not counts or max(counts.values()) < least_share * len(lines):
            continue
        # A mark inside numbers never touches a letter, as one between headings does.
        mark = re.escape(delimiter)
        between_words = re.search(rf"[^\W\d]{mark}\S|{mark}[^\W\d]", "\n".join(lines))
        share = counts.total() / len(lines)
        evenness = max(counts.values()) / len(lines)
        scores[delimiter] = 2 * share + evenness + bool(between_words) / 2 + (delimiter == "\t") * share
    return max(scores, key=scores.__getitem__, default="")


def split_delimited(text: str, delimiter: str) -> Grid:
    """Return every row, blank ones too, with the line on which it starts."""
    first_line = 1
    if declared := _SEP_LINE.match(text):
        text, first_line = text[declared.end() :], 2
    quote = _find_quote(text, delimiter)
    if quote not in text:  # quotes may hide delimiters and line ends
        check_cells(text.count(delimiter) + text.count("\n"))
    cells = _split_regular(text, delimiter, quote) if delimiter.isascii() else None
    if cells is not None:
        return Grid(cells, np.arange(first_line, first_line + len(cells), dtype=np.int64))
    numbered = list(_split_irregular(text, delimiter, quote))
    return Grid.of([row for _, row in numbered], [first_line + offset for offset, _ in numbered])


def _find_quote(text: str, delimiter: str) -> str:
    """Take ' for the quote only where cells open and close with it, since it also marks minutes."""
    sample, mark = "\n".join(_sample_lines(text)), re.escape(delimiter)
    start = rf"(?:^|(?<={mark})) *"
    single, double = (
        len(
            re.findall(
                rf"{start}{q}[^{q}{mark}\n](?:[^{q}\n]|{q}{q})*{q} *(?={mark}|$)", sample, re.MULTILINE
            )
        )
        for q in "'\""
    )
    opened = len(re.findall(rf"{start}'[^'{mark}\n]", sample, re.MULTILINE))
    return "'" if single > double and single >= 0.9 * opened else '"'


def _split_regular(text: str, delimiter: str, quote: str) -> NDArray[np.object_] | None:
    """Split with pandas, or return None if it would misread the quotes or lose count of lines."""
    content = text.encode("utf-8", errors="replace")
    codes = np.frombuffer(content, dtype=np.uint8)
    quoting = _quoting(codes, delimiter, quote) if quote in text else csv.QUOTE_NONE
    if quoting is None:
        return None
    sample = text[:_SAMPLE].split("\n")[:200]
    lines = int(np.count_nonzero(codes == _NEWLINE)) + (not text.endswith("\n"))
    try:
        rows = csv.reader(sample, delimiter=delimiter, quotechar=quote, quoting=quoting)  # type: ignore[arg-type]
        check_cells(lines * (width := max(map(len, rows))))
        frame = pd.read_csv(
            io.BytesIO(content),
            sep=delimiter,
            quotechar=quote,
            quoting=quoting,
            header=None,
            names=range(width),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
        )
    except (ValueError, csv.Error):
        return None
    if len(frame) != lines:
        return None
    cells = frame.to_numpy(dtype=object)
    return np.frompyfunc(str.strip, 1, 1)(cells) if _is_padded(text, codes, delimiter + quote) else cells


def _neighbours(codes: NDArray[np.uint8], positions: NDArray[np.intp], step: int) -> NDArray[np.uint8]:
    """Return the bytes beside these positions, with a line end beyond either end of the file."""
    found = codes.take(positions + step, mode="clip")
    if len(positions) and positions[0] + step < 0:
        found[0] = _NEWLINE
    if len(positions) and positions[-1] + step >= len(codes):
        found[-1] = _NEWLINE
    return found


def _among(codes: NDArray[np.uint8], characters: str) -> NDArray[np.bool_]:
    wanted = np.zeros(256, dtype=bool)
    wanted[list(characters.encode())] = True
    return wanted[codes]


def _quoting(codes: NDArray[np.uint8], delimiter: str, quote: str) -> int | None:
    """Return how the csv module should treat the quotes, or None if they are of mixed kinds."""
    quotes = np.flatnonzero(codes == ord(quote))
    before, after = _neighbours(codes, quotes, -1), _neighbours(codes, quotes, 1)
    edge = delimiter + "\n"
    if not _among(before, edge + " ").any():
        return csv.QUOTE_NONE
    paired = len(quotes) % 2 == 0 and not _among(after[::2], edge).any()
    if paired and _among(before[::2], edge + quote).all() and _among(after[1::2], edge + quote).all():
        return csv.QUOTE_MINIMAL
    return None


def _is_padded(text: str, codes: NDArray[np.uint8], edges: str) -> bool:
    if "\xa0" in text or "\u3000" in text or ("\t" not in edges and "\t" in text) or "\f" in text:
        return True
    if " " not in text:
        return False
    spaces = np.flatnonzero(codes == ord(" "))
    return any(_among(_neighbours(codes, spaces, step), edges + "\n").any() for step in (-1, 1))


def _split_irregular(text: str, delimiter: str, quote: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row after its line's offset. A quote that does not wrap a whole cell is print."""
    mark = re.escape(delimiter)
    # A quote alone in its cell is a ditto mark, and spreadsheets put no tabs inside cells.
    barred = "\t" if delimiter == "\t" else ""
    wrapped = rf" *{quote}(?![{mark}\n])((?:[^{quote}{barred}]|{quote}{quote})*+){quote} *"
    cell = re.compile(rf"(?:{wrapped}|([^{mark}\n]*))({mark}|\n|\Z)")
    position = offset = 0
    while position < len(text):
        start, end = position, text.find("\n", position)
        line = text[start:] if end < 0 else text[start:end]
        if quote in line:
            row, ending = [], delimiter
            while ending == delimiter and (match := cell.match(text, position)):
                inside, bare, ending = match.groups()
                row.append(bare if inside is None else inside.replace(quote * 2, quote))
                position = match.end()
        else:
            row, position = line.split(delimiter), start + len(line) + 1
        yield offset, list(map(str.strip, row))
        offset += text.count("\n", start, position)
