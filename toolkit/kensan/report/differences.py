"""Which characters of a printed value differ from the computed one."""

import re
from difflib import SequenceMatcher
from itertools import groupby, takewhile
from typing import NamedTuple

_GROUPING = re.compile(r"(?<=\d)[, \u2009\u202f](?=\d{3}(?!\d))")
_FIELD = re.compile(r"\d+|\D")

_Flags = tuple[list[bool], list[bool]]


class Piece(NamedTuple):
    text: str
    differs: bool


Marked = tuple[Piece, ...]


def mark_differences(printed: str, computed: str) -> tuple[Marked, Marked]:
    """Return both texts cut into the pieces they share and the pieces they do not."""
    if not printed or not computed:
        return _pieces(printed, [False] * len(printed)), _pieces(computed, [False] * len(computed))
    # A dropped digit moves the thousands marks, which are not themselves wrong.
    bare = _GROUPING.sub("", printed), _GROUPING.sub("", computed)
    if bare[0] == bare[1]:
        in_printed, in_computed = _by_fields(printed, computed)
    else:
        in_printed, in_computed = map(_with_grouping, (printed, computed), _by_fields(*bare))
    return _pieces(printed, in_printed), _pieces(computed, in_computed)


def _with_grouping(text: str, differs: list[bool]) -> list[bool]:
    for mark in _GROUPING.finditer(text):
        at = mark.start()
        differs.insert(at, differs[at - 1] and differs[at])
    return differs


def _by_fields(one: str, other: str) -> _Flags:
    """Compare degrees with degrees and decimals with decimals."""
    if list(map(str.isalnum, one)) == list(map(str.isalnum, other)):
        return _within_field(one, other)
    if one.count(".") == 1 and one.replace(".", "") == other.replace(".", ""):
        return [sign == "." for sign in one], [sign == "." for sign in other]
    ours, theirs = _FIELD.findall(one), _FIELD.findall(other)
    shape, wanted = (["0" if field.isdecimal() else field for field in fields] for fields in (ours, theirs))
    pairs: list[tuple[str, str]] = []
    for change, i, i_end, j, j_end in SequenceMatcher(None, shape, wanted, autojunk=False).get_opcodes():
        if change == "equal":
            pairs += zip(ours[i:i_end], theirs[j:j_end], strict=True)
        else:
            pairs.append(("".join(ours[i:i_end]), "".join(theirs[j:j_end])))
    flags = [_within_field(*pair) for pair in pairs]
    by_field = [flag for left, _ in flags for flag in left], [flag for _, right in flags for flag in right]
    # A lost sign can change the fields themselves, and then the plainer comparison marks less.
    return min(by_field, _within_field(one, other), _aligned(one, other), key=_cost)


def _cost(flags: _Flags) -> int:
    """Marked characters, and breaks between them: scattered chance agreements explain nothing."""
    return sum(sum(side) + 2 * sum(flag for flag, _ in groupby(side)) for side in flags)


def _within_field(one: str, other: str) -> _Flags:
    if len(one) == len(other):
        # Place by place: an alignment would read 2.244 for 2.444 as a shift.
        differs = [a != b for a, b in zip(one, other, strict=True)]
        return differs, differs.copy()
    start = _shared_start(one, other)
    end = _shared_start(one[start:][::-1], other[start:][::-1])
    left, right = ([start <= at < len(text) - end for at in range(len(text))] for text in (one, other))
    return left, right


def _shared_start(one: str, other: str) -> int:
    return sum(takewhile(bool, map(str.__eq__, one, other)))


def _aligned(one: str, other: str) -> _Flags:
    left, right = [True] * len(one), [True] * len(other)
    for i, j, size in SequenceMatcher(None, one, other, autojunk=False).get_matching_blocks():
        left[i : i + size] = right[j : j + size] = [False] * size
    return left, right


def _pieces(text: str, differs: list[bool]) -> Marked:
    runs = groupby(zip(text, differs, strict=True), key=lambda pair: pair[1])
    return tuple(Piece("".join(character for character, _ in run), flag) for flag, run in runs)
