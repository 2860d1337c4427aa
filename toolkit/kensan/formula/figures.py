"""Formula functions for the least-squares correction, in seconds, to one angle of a triangulation figure."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from kensan.formula.function import Function
from kensan.formula.tree import FormulaError
from kensan.survey.correlates import adjust_directly
from kensan.survey.errors import SurveyError
from kensan.survey.figures import Figure, braced_quadrilateral, central_polygon, open_polygon, triangle_chain

_Angles = tuple[float, ...]


def _open_polygon(interior: _Angles, gap: float, first: float, last: float, exterior: _Angles = ()) -> Figure:
    return open_polygon(interior, exterior, gap_deg=gap, first_base_m=first, last_base_m=last)


def _chain(interior: _Angles, first: float, last: float, exterior: _Angles = ()) -> Figure:
    return triangle_chain(interior, exterior, first_base_m=first, last_base_m=last)


def _correction(build: Callable[..., Figure], *numbers: str) -> Function:
    """Make a function of (i, [interior angles], the `numbers` named, [exterior angles] if any)."""
    usage = ", ".join(["i", "[interior angles]", *numbers, "[exterior angles]"])
    is_list = [False, True, *(False for _ in numbers), True]

    @lru_cache(maxsize=1 << 12)
    def solved(*observed: Any) -> tuple[float, ...]:
        return adjust_directly(build(*observed)).corrections_arcsec

    def one(arguments: tuple[Any, ...], values: list[float]) -> float:
        taken = iter(values)
        i, *observed = (
            tuple(next(taken) for _ in each) if isinstance(each, list) else next(taken) for each in arguments
        )
        corrections_arcsec = solved(*observed)
        if i not in range(1, len(corrections_arcsec) + 1):
            raise SurveyError(f"the figure has angles 1 to {len(corrections_arcsec)}, and no angle {i:g}.")
        return corrections_arcsec[int(i) - 1]  # type: ignore[arg-type]

    def flattened(arguments: tuple[Any, ...]) -> list[Any]:
        if [isinstance(each, list) for each in arguments] != is_list[: len(arguments)]:
            raise FormulaError(f"the arguments of this figure are ({usage}). The last may be left out.")
        return [value for each in arguments for value in (each if isinstance(each, list) else [each])]

    def floats(*arguments: Any) -> Any:
        cases = np.broadcast_arrays(*flattened(arguments))
        results = []
        for values in np.reshape(cases, (len(cases), -1)).T.tolist():
            try:
                results.append(one(arguments, values))
            except SurveyError:
                results.append(np.nan)
        return np.reshape(results, cases[0].shape)

    def exact(*arguments: Any) -> Fraction:
        try:
            return Fraction(one(arguments, [float(value) for value in flattened(arguments)]))
        except SurveyError as error:
            raise FormulaError(str(error)) from error

    return Function(floats, exact, len(is_list) - 1, len(is_list), takes_lists=True)


FIGURES = {
    "central_polygon_v": _correction(central_polygon),
    "open_polygon_v": _correction(_open_polygon, "gap angle", "first base", "last base"),
    "chain_v": _correction(_chain, "first base", "last base"),
    "quadrilateral_v": _correction(braced_quadrilateral),
}
