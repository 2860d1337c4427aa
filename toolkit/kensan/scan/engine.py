"""What the page reader asks of a recogniser."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

DISPUTED = 0.75  # the most that a character's odds can be when two readers differ over it
_RUNNER_UP_FLOOR = 0.02
_MOST_RUNNERS_UP = 3

Odds = Mapping[str, float]  # what one character may be, and how likely each is; "" is no character


def likeliest(odds: Odds) -> str:
    return max(odds, key=odds.__getitem__)


@dataclass(frozen=True)
class Reading:
    characters: tuple[Odds, ...] = ()

    @cached_property
    def chosen(self) -> tuple[str, ...]:
        return tuple(map(likeliest, self.characters))

    @property
    def text(self) -> str:
        return "".join(self.chosen).strip()

    @property
    def confidence(self) -> float:
        """The odds of the least sure character."""
        pairs = zip(self.characters, self.chosen, strict=True)
        return min((odds[chosen] for odds, chosen in pairs if chosen != " "), default=0.0)

    @property
    def runners_up(self) -> tuple[str, ...]:
        """The likeliest texts that differ from this one in one character."""
        rivals = [
            (chance, "".join([*self.chosen[:at], rival, *self.chosen[at + 1 :]]).strip())
            for at, odds in enumerate(self.characters)
            for rival, chance in odds.items()
            if chance > _RUNNER_UP_FLOOR and self.chosen[at] != " "
        ]
        texts = dict.fromkeys(text for _, text in sorted(rivals, reverse=True) if text != self.text)
        return tuple(texts)[:_MOST_RUNNERS_UP]

    def disputed(self) -> "Reading":
        """Return the same text, doubtful."""
        return Reading(tuple({sign: DISPUTED * p for sign, p in odds.items()} for odds in self.characters))

    def spliced(self, start: int, stop: int, *characters: Odds) -> "Reading":
        return Reading((*self.characters[:start], *characters, *self.characters[stop:]))


@dataclass(frozen=True)
class Recognition:
    """One crop, read freely and read as if it could hold only figures and their signs."""

    words: Reading
    figures: Reading


class Engine(Protocol):
    def read(self, crops: Sequence[np.ndarray]) -> list[Recognition]:
        """Read grey crops that each hold one line of dark print on white."""
