"""A scanned cell that disagrees with its formula, and how its readings are weighed."""

import math
import re
from dataclasses import dataclass, field
from functools import cached_property

from kensan.document import Box
from kensan.notation import try_parse
from kensan.scan.engine import Reading

_SURE = 0.9
_CREDIBLE = 0.5


@dataclass
class DisputedCell:
    """A cell that disagrees, and all that it has been read as."""

    position: int  # in the comparison frame
    page: int
    box: Box
    text: str
    unsure: bool  # at the first reading
    runners_up: tuple[str, ...]
    units_off: float
    only_marks_wrong: bool  # the digits are right, and a point or a sign is not
    views: list[Reading] = field(default_factory=list)  # by the first engine, from other preparations
    other: Reading | None = None  # by another engine
    confusion: str = ""  # how the page's type is misread elsewhere, if that would explain this cell

    @cached_property
    def right(self) -> list[str]:
        """The digits that should stand here, then those that would be near enough."""
        printed = try_parse(self.text)
        if printed is None or self.only_marks_wrong or not math.isfinite(self.units_off):
            return []
        slack = (0, -1, 1) if abs(self.units_off) > 2 else (0,)
        offs = (round(self.units_off) + more for more in slack)
        return [digits_of(printed.like(printed.value - off * printed.unit)) for off in offs]

    @cached_property
    def disputed(self) -> list[int]:
        """Which digits disagree. Doubt about the others cannot take the disagreement away."""
        digits = digits_of(self.text)
        if not self.right or len(self.right[0]) != len(digits):
            return list(range(len(digits)))
        return [at for at, digit in enumerate(digits) if digit != self.right[0][at]]

    @property
    def substitution(self) -> tuple[str, str] | None:
        """The right digit and the one read for it, where that is all that is wrong."""
        digits = digits_of(self.text)
        if self.right and len(self.right[0]) == len(digits) and len(self.disputed) == 1:
            return self.right[0][self.disputed[0]], digits[self.disputed[0]]
        return None

    def differs(self, text: str) -> bool:
        """Points and signs are read best with their column, so they count only when they are the fault."""
        own, other = digits_of(self.text), digits_of(text)
        if len(own) != len(other) or any(own[at] != other[at] for at in self.disputed):
            return True
        return self.only_marks_wrong and _marks(text) != _marks(self.text)

    def confirmed_by(self, reading: Reading | None, least: float = 0) -> bool:
        if reading is None or self.differs(reading.text):
            return False
        odds = _digit_odds(reading)
        return all(odds[at] >= least for at in self.disputed)

    def would_be_right(self, text: str) -> bool:
        """Say whether another reading would take the disagreement away."""
        right = [digits_of(self.text)] if self.only_marks_wrong else self.right
        return digits_of(text) in right and self.differs(text)

    @property
    def rivals(self) -> list[str]:
        """The other readings, with those first that would be right."""
        texts = [reading.text for reading in (*self.views, self.other) if reading] + [*self.runners_up]
        distinct = {
            (digits_of(text), self.only_marks_wrong and _marks(text)): text for text in reversed(texts)
        }
        rivals = [text for text in reversed(distinct.values()) if digits_of(text) and self.differs(text)]
        return sorted(rivals, key=lambda text: not self.would_be_right(text))

    @property
    def is_plain(self) -> bool:
        """One more reading is enough where both are sure."""
        return not self.unsure and self.confirmed_by(self.views[0], _SURE)

    @property
    def is_firm(self) -> bool:
        again = [reading for reading in (*self.views, self.other) if reading]
        credible = [reading.text for reading in again] + ([*self.runners_up] if self.unsure else [])
        if self.confusion or any(map(self.would_be_right, credible)):
            return False
        if self.is_plain:
            return True
        if self.unsure:
            surely = all(self.confirmed_by(view, _SURE) for view in self.views)
            return surely and all(map(self.confirmed_by, again))
        agreeing = sum(self.confirmed_by(reading, _CREDIBLE) for reading in again)
        sure = [view for view in self.views if min(_digit_odds(view), default=0) >= _CREDIBLE]
        return agreeing > sum(self.differs(view.text) for view in sure)


def digits_of(text: str) -> str:
    return re.sub(r"\D", "", text)


def _marks(text: str) -> str:
    """Return the digits with just the minus sign and the point."""
    return re.sub(r"[^\d.-]", "", text.replace("−", "-").replace("·", ".")).rstrip(".-")


def _digit_odds(reading: Reading) -> list[float]:
    pairs = zip(reading.characters, reading.chosen, strict=True)
    return [odds[sign] for odds, sign in pairs for _ in digits_of(sign)]
