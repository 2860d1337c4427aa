"""Which characters of a printed value differ from the computed one."""

from difflib import SequenceMatcher
from itertools import groupby
from typing import NamedTuple


class Piece(NamedTuple):
    text: str
    differs: bool


Marked = tuple[Piece, ...]


def mark_differences(printed: str, computed: str) -> tuple[Marked, Marked]:
    """Return both texts cut into the pieces they share and the pieces they do not."""
    if not printed or not computed:
        return _pieces(printed, [False] * len(printed)), _pieces(computed, [False] * len(computed))
    if _shape(printed) == _shape(computed):
        # Place by place: an alignment would read 2.244 for 2.444 as a shift.
        differs = [a != b for a, b in zip(printed, computed, strict=True)]
        return _pieces(printed, differs), _pieces(computed, differs)
    in_printed, in_computed = [True] * len(printed), [True] * len(computed)
    for i, j, size in SequenceMatcher(None, printed, computed, autojunk=False).get_matching_blocks():
        in_printed[i : i + size] = in_computed[j : j + size] = [False] * size
    return _pieces(printed, in_printed), _pieces(computed, in_computed)


def _shape(text: str) -> list[bool]:
    return [character.isalnum() for character in text]


def _pieces(text: str, differs: list[bool]) -> Marked:
    runs = groupby(zip(text, differs, strict=True), key=lambda pair: pair[1])
    return tuple(Piece("".join(character for character, _ in run), flag) for flag, run in runs)
