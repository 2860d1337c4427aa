"""Lines of heights: their closure, its limit and its sharing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from kensan.survey._checks import require_not_negative, require_positive
from kensan.survey.errors import SurveyError


@dataclass(frozen=True)
class HeightLine:
    """A rise for each leg, and a height for each station, the first included.

    A line that ends on no known height has no misclosure, and its adjusted heights are the observed.
    """

    rises_m: tuple[float, ...]
    heights_m: tuple[float, ...]
    misclosure_m: float | None
    adjusted_heights_m: tuple[float, ...]


def carry_heights(
    start_height_m: float,
    rises_m: Sequence[float],
    *,
    end_height_m: float | None = None,
    lengths_m: Sequence[float] | None = None,
) -> HeightLine:
    """Add up the rises, and share the misclosure by the legs' lengths, or equally without them."""
    if len(rises_m) == 0:
        raise SurveyError("A line of heights needs at least one leg.")
    weights = [1.0] * len(rises_m) if lengths_m is None else lengths_m
    if len(weights) != len(rises_m):
        raise SurveyError(f"There are {len(rises_m)} legs but {len(weights)} lengths.")
    for leg, weight in enumerate(weights, 1):
        require_positive(**{f"The length of leg {leg}": weight})
    heights_m = tuple(accumulate(rises_m, initial=start_height_m))
    if end_height_m is None:
        return HeightLine(tuple(rises_m), heights_m, None, heights_m)
    misclosure_m = heights_m[-1] - end_height_m
    run = list(accumulate(weights, initial=0.0))
    adjusted_m = (
        height - misclosure_m * so_far / run[-1] for height, so_far in zip(heights_m, run, strict=True)
    )
    return HeightLine(tuple(rises_m), heights_m, misclosure_m, tuple(adjusted_m))


def reduce_levels(
    start_height_m: float,
    backsights_m: Sequence[float],
    foresights_m: Sequence[float],
    *,
    end_height_m: float | None = None,
    lengths_m: Sequence[float] | None = None,
) -> HeightLine:
    """Reduce spirit levelling, with one backsight and one foresight to each setting of the level."""
    if len(backsights_m) != len(foresights_m):
        raise SurveyError(f"There are {len(backsights_m)} backsights but {len(foresights_m)} foresights.")
    rises_m = [back - fore for back, fore in zip(backsights_m, foresights_m, strict=True)]
    return carry_heights(start_height_m, rises_m, end_height_m=end_height_m, lengths_m=lengths_m)


def misclosure_limit_mm(length_km: float, limit_at_1_km_mm: float) -> float:
    """Return K √L, the largest misclosure allowed in a line of levels."""
    require_not_negative(length_km=length_km, limit_at_1_km_mm=limit_at_1_km_mm)
    return limit_at_1_km_mm * math.sqrt(length_km)
