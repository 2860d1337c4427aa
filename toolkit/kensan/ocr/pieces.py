"""An engine's words cut into pieces that each belong to one cell, without the rules and specks it read."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from kensan.ocr.model import Rect, TextLine, Word
from kensan.scan.phrases import is_figure

_LEADER = re.compile(r"[-.,·…_—–=─~]{4,}|[.·…_]{3}|_+|…")
_RULE = re.compile(r"[|│┃¦‖｜]")
_BRACKETS = ("[]", "{}", "()")
# Between two decimals, or after leader dots, these signs are a rule that the engine took for type.
_POINTED = r"\d[-.·:°]\d"
_RULE_BETWEEN = re.compile(rf"(?:{_POINTED}\d*|\s)([/\\()\[\]{{}}!j]+)(?=\d*{_POINTED})")
_RULE_BEFORE = re.compile(rf"(?:^|(?<=[|\s]))[/\\!j]+(?=\d*{_POINTED})")
_RULE_AFTER = re.compile(rf"({_POINTED}\d*|\d{{3}})([/\\!]+)(?=$|\|)")
_SPECK = re.compile(r"[.·,:;'‘’`!\\/]+")


@dataclass(frozen=True, slots=True)
class Piece:
    text: str
    rect: Rect  # where it is taken to stand
    word: Word  # that it came from
    line: int  # which of the page's lines, in reading order
    is_placed: bool = True  # False where only its line's place is known
    begins_cell: bool = False

    @property
    def shown(self) -> Rect:
        return self.rect if self.is_placed or not self.word.rect else self.word.rect

    def part(self, start: int, stop: int) -> "Piece":
        """Return some of the characters, placed by their share of the width."""
        widths = [0.5 if sign in ".,·:;'|!()[] " else 1 for sign in self.text]
        pitch = self.rect.width / sum(widths)
        left, right = (self.rect.left + pitch * sum(widths[:at]) for at in (start, stop))
        return replace(self, text=self.text[start:stop], rect=self.rect._replace(left=left, right=right))


def pieces_of(lines: Sequence[TextLine]) -> list[Piece]:
    """Lines with no place on the page give none."""
    pieces: list[Piece] = []
    for number, line in enumerate(lines):
        words = [Piece(word.text, word.rect, word, number) for word in line if word.rect]
        if len(words) == 1 and len(words[0].text.split()) > 1:
            below = [word.text for other in lines[number + 1 : number + 2] for word in other]
            pieces += _cells_of_line(words[0], below[0] if len(below) == 1 else "")
        else:
            pieces += _between_rules(words)
    return pieces


def _between_rules(words: Sequence[Piece]) -> Iterator[Piece]:
    whole = "".join(word.text for word in words)
    # Brackets that the line does not pair are rules.
    unpaired = "".join(
        pair for pair in _BRACKETS if abs(whole.count(pair[0]) - whole.count(pair[1])) > (pair == "()")
    )
    ruled = False
    for word in words:
        text, end = _with_rules_marked(word.text, unpaired), 0
        for part in re.finditer(r"[^|]+", text):
            start, stop = (
                part.start() + len(part[0]) - len(part[0].lstrip()),
                part.start() + len(part[0].rstrip()),
            )
            ruled |= part.start() > end
            end = part.end()
            if start < stop and not _is_speck(text[start:stop]):
                piece = word if stop - start == len(text) else word.part(start, stop)
                yield replace(piece, begins_cell=True) if ruled else piece
                ruled = False
        ruled |= end < len(text)


def _with_rules_marked(text: str, unpaired: str) -> str:
    """Put a bar for each character of a rule or a leader."""
    text = _LEADER.sub(lambda dots: " " * len(dots[0]), text)
    while match := _RULE_BETWEEN.search(text):
        text = text[: match.start(1)] + "|" * len(match[1]) + text[match.end(1) :]
    text = "".join("|" if sign in unpaired else sign for sign in text)
    text = _RULE_BEFORE.sub(lambda rule: "|" * len(rule[0]), text)
    text = _RULE_AFTER.sub(lambda rule: rule[1] + "|" * len(rule[2]), text)
    return re.sub(r"  +", lambda gap: "|" * len(gap[0]), _RULE.sub("|", text))


def _is_speck(text: str) -> bool:
    """A lone point may belong to the figures on either side of it, so it is kept for now."""
    return bool(_SPECK.fullmatch(text)) and text not in (".", "·", ",", ",,")


def _cells_of_line(line: Piece, below: str) -> list[Piece]:
    """Part a line that came without words. Its spaces say little, so cells are told by their order."""
    text = line.text.replace("\t", "  ")
    if len(set(re.findall(r"  +", text))) > 1 and "\t" not in line.text:  # spaced to line up in columns
        pitch, left = line.rect.width / len(text), line.rect.left
        spans = [(part[0], *part.span()) for part in re.finditer(r"[^\s|]+(?: [^\s|]+)*", text)]
    else:
        cells = _cell_texts(line.text)
        if len(cells) == 1 and len(line.text.split()) == len(_cell_texts(below)):
            cells = line.text.split()  # headings
        is_one_value = len(cells) < 4 and line.rect.width < 0.6 * line.rect.height * len(text)
        if len(cells) < 2 or is_one_value:
            return [line]
        pitch, left = line.rect.width / (3 * len(cells) - 1), line.rect.left
        spans = [(cell, 3 * index, 3 * index + 2) for index, cell in enumerate(cells) if cell]
    return [
        replace(
            line,
            text=cell,
            rect=line.rect._replace(left=left + pitch * start, right=left + pitch * stop),
            is_placed=False,
            begins_cell=True,
        )
        for cell, start, stop in spans
    ]


def _cell_texts(text: str) -> list[str]:
    """Return the line whole, unless it has rules or gaps, or is figures with at most a label on each side."""
    if "\t" in text or _RULE.search(text):
        return [cell.strip() for cell in _RULE.sub("\t", text).strip().split("\t")]
    if len(gapped := re.split(r"  +", text)) > 2:
        return gapped
    runs = [(figures, list(run)) for figures, run in groupby(_LEADER.sub(" ", text).split(), _is_value)]
    counts = [len(run) for figures, run in runs if figures]
    words = sum(len(run) for figures, run in runs if not figures)
    if not counts or (words > sum(counts) and (len(counts) > 1 or not runs[-1][0])):
        return [text]
    return [cell for figures, run in runs for cell in (run if figures else [" ".join(run)])]


def _is_value(text: str) -> bool:
    return is_figure(text) or not any(map(str.isalpha, text))
