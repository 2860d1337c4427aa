"""A text as rows of equations: a row is a line, or a row of a LaTeX array."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from kensan.check.discovery.text.markup import CLOSE, GAP, OPEN, ROW, RULE
from kensan.check.discovery.text.parsing import UnreadError, parse_side
from kensan.check.discovery.text.terms import Figure, Term
from kensan.check.discovery.text.tokens import LONGEST_FIGURE, Token, Tokeniser
from kensan.document import Document, Line
from kensan.limits import LINE_LENGTH

_WORTH_READING = re.compile(r"[\d=]|\\(?:begin|end|hline|hrulefill)|<hr|^\s*[-_—─━]{4}")
_MATHEMATICAL = re.compile(r"=|::|\\(?:[hc]line|hrulefill|begin|end)|\\\\")
_MEAN = re.compile(r"(?i)mean|medium|average|平均[値值]?")
_TOTAL = re.compile(r"(?i)total|sum|[合總総]?計|[總総]?和")
_JOINING = ("equals", "gives")
_IN_AN_EXPRESSION = ("figure", "name", "function", "tabular", "operator", *_JOINING)


@dataclass
class Side:
    term: Term | None  # None where it cannot be read
    stated: bool = True  # joined to the side before by a sign of equality, and not by a word or a guess
    whole: bool = True  # nothing beside it may belong to it
    unread: str = ""  # why, where it may be arithmetic all the same


@dataclass
class Chain:
    """Sides said to be equal."""

    sides: list[Side]
    continues: bool = False  # starts with a sign of equality
    open_ended: bool = False


@dataclass
class Row:
    position: int
    chains: list[Chain] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    sign: str = ""  # the `+)` or `-)` of a column sum
    under_rule: bool = False
    label: str = ""  # "mean" or "sum", where a word says so
    starts_block: bool = False
    words: int = 0


def read_rows(document: Document) -> tuple[list[Row], list[tuple[Line, str]]]:
    """Return the rows, and each line that could not be read in full, with the reason."""
    tokeniser = Tokeniser(document.lines, document.decimal)
    tabled = {line for table in document.tables if table.lines is not None for line in table.lines.tolist()}
    rows: list[Row] = []
    unread: list[tuple[Line, str]] = []
    longest = LINE_LENGTH.value
    under_rule = starts_block = False
    for position, line in enumerate(document.lines):
        text = line.text
        skipped = line.number in tabled and not _MATHEMATICAL.search(text)
        if skipped or not _WORTH_READING.search(text):
            starts_block |= bool(text.strip())
            continue
        if len(text) > longest:
            unread.append((line, LINE_LENGTH.refusal(len(text))))
            starts_block = True
            continue
        tokens = list(tokeniser.tokens(line, position))
        if {"overlong", "equals"} <= {token.kind for token in tokens}:
            unread.append((line, f"a number in it has more than {LONGEST_FIGURE} characters"))
        for piece in _pieces(_with_arrays_joined(tokens)):
            if isinstance(piece, str):
                under_rule |= piece == RULE
                starts_block |= piece == OPEN and not under_rule
            elif any(token.kind not in ("mark", "overlong") for token in piece):
                rows.append(_row(piece, position))
                rows[-1].under_rule, rows[-1].starts_block = under_rule, starts_block
                under_rule = starts_block = False
    return rows, unread


def _pieces(tokens: Sequence[Token]) -> Iterator[str | list[Token]]:
    for is_break, group in groupby(tokens, lambda token: token.text in (ROW, RULE, OPEN, CLOSE)):
        run = list(group)
        yield from (token.text for token in run) if is_break else [run]


def _with_arrays_joined(tokens: list[Token]) -> list[Token]:
    """Where the right-hand sides were set as an array of their own, put each back in its row."""
    texts = [token.text for token in tokens]
    if texts.count(OPEN) not in (1, 2) or CLOSE not in texts or texts.index(CLOSE) < texts.index(OPEN):
        return tokens
    end = texts.index(CLOSE)
    right = [
        piece for piece in _pieces([t for t in tokens[end:] if t.text != GAP]) if not isinstance(piece, str)
    ]
    if not right or any(piece[0].kind != "equals" for piece in right):
        return tokens
    ends = [at for at in range(texts.index(OPEN), end + 1) if texts[at] in (ROW, CLOSE)]
    if len(right) == 1:  # beside a brace it may belong to the first row or the last
        right = [[Token("gives", "="), *right[0][1:]]] * 2
    if len(right) == 2:
        ends = [ends[0], ends[-1]]
    if len(right) != len(set(ends)):
        return tokens
    joined = tokens[: end + 1]
    for at, piece in reversed(list(zip(ends, right, strict=True))):
        joined[at:at] = piece
    return joined


def _row(tokens: list[Token], position: int) -> Row:
    row = Row(position, figures=[token.figure for token in tokens if token.figure])
    tokens = _without_idle_gaps(tokens)
    if tokens and tokens[0].kind == "sign":
        row.sign, tokens = tokens[0].text[0], _without_idle_gaps(tokens[1:])
    words = [token.text for token in tokens if token.kind == "word"]
    row.words = len(words)
    row.label = (
        "mean" if any(map(_MEAN.fullmatch, words)) else "sum" if any(map(_TOTAL.fullmatch, words)) else ""
    )
    if not row.figures and not any(token.kind == "equals" for token in tokens):
        return row
    runs = [list(run) for _, run in groupby(tokens, lambda token: token.kind in _IN_AN_EXPRESSION)]
    for at, run in enumerate(runs):
        if run[0].kind in _IN_AN_EXPRESSION:
            before, after = runs[at - 1] if at else [], runs[at + 1] if at + 1 < len(runs) else []
            more = runs[at + 2][0] if at + 2 < len(runs) else None
            row.chains.append(_chain(run, before, after, runs[at - 2][-1] if at > 1 else None, more))
    return row


def _without_idle_gaps(tokens: list[Token]) -> list[Token]:
    """A gap parts two operands, but not an operand from its operator."""
    kept: list[Token] = []
    waiting = None
    for token in tokens:
        if token.text == GAP:
            waiting = token
            continue
        if waiting and kept:
            after_operator = (
                kept[-1].kind in ("operator", "function", *_JOINING) and kept[-1].text not in ")}"
            )
            before_operator = token.kind in _JOINING or (token.kind == "operator" and token.text in "+-*/:)}")
            kept += [] if after_operator or before_operator else [waiting]
        kept.append(token)
        waiting = None
    return kept


def _chain(
    run: list[Token], before: list[Token], after: list[Token], earlier: Token | None, later: Token | None
) -> Chain:
    """`before` and `after` are the words and marks beside the run; `earlier` and `later` lie past those."""
    if run[0].kind == "equals" and before and before[-1].kind == "word":
        run = [Token("name", before[-1].text), *run]
    groups: list[list[Token]] = [[]]
    stated = [True]
    for token in run:
        if token.kind in _JOINING:
            groups.append([])
            stated.append(token.kind == "equals")
        else:
            groups[-1].append(token)
    groups[0], groups[-1] = _unbracketed(groups[0]), _unbracketed(groups[-1])
    sides = [_side(group, sure) for group, sure in zip(groups, stated, strict=True) if group]
    if sides and groups[0]:
        sides[0].whole = not _runs_on(groups[0][0], before, earlier)
    if sides and groups[-1]:
        sides[-1].whole &= not _runs_on(groups[-1][-1], after, later, forward=True)
        if (last := groups[-1][-1].figure) and after and after[0].kind == "word":
            last.measure = last.measure or after[0].text
    if len(groups) > 1 or len(groups[0]) > 3:
        for token in run:
            if token.figure:
                token.figure.in_equation = True
    continues = not groups[0] and stated[1:2] == [True] and earlier is None
    return Chain(sides, continues, not groups[-1] and stated[-1] and not after)


def _side(tokens: list[Token], stated: bool) -> Side:
    try:
        return Side(parse_side(tokens), stated)
    except UnreadError as error:
        is_arithmetic = all(token.kind != "name" or token.text == "pi" for token in tokens)
        return Side(None, stated, unread=str(error) if is_arithmetic else "")


def _unbracketed(tokens: list[Token]) -> list[Token]:
    """Drop a bracket or colon of the prose that has strayed into the end of an equation."""
    excess = sum((token.text in "({") - (token.text in ")}") for token in tokens if token.kind == "operator")
    if tokens and (tokens[0].text == ":" or (excess > 0 and tokens[0].text in "({")):
        return tokens[1:]
    return (
        tokens[:-1]
        if tokens and (tokens[-1].text == ":" or (excess < 0 and tokens[-1].text in ")}"))
        else tokens
    )


def _runs_on(edge: Token, between: list[Token], beyond: Token | None, forward: bool = False) -> bool:
    """Tell whether an expression may go on past the words beside it, as in `3 ft. 4 in.` or `x … + 5`."""
    if any(token.text in ("…", "?", "_", "!", "'", "°") for token in between[:1] + between[-1:]):
        return True
    if not between or between[0 if forward else -1].text in (GAP, ",", ";", "\t", "|", "、", "，", "。"):
        return False
    if not forward and edge.kind == "operator" and edge.text in "+-":
        return True
    opens_a_clause = between[0].text in ",;" or (between[0].text == "." and between[-1].text.istitle())
    if opens_a_clause and between[-1].kind == "word":
        return False
    close = sum(token.kind == "word" for token in between) <= 1 and len(between) <= 2
    return close and beyond is not None and (beyond.kind == "figure" or beyond.text in ("+", "-", "*", "/"))
