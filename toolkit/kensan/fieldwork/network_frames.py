"""A user's network, adjusted and laid out as frames."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from kensan.errors import InputError
from kensan.fieldwork.angles import AngleUnit
from kensan.fieldwork.gama import read_gama
from kensan.fieldwork.network_input import NetworkInput
from kensan.fieldwork.network_records import read_network_records
from kensan.files import read_bytes
from kensan.read import ReadOptions
from kensan.survey.angles import ARCSEC_PER_DEG, wrap_azimuth_deg
from kensan.survey.network import (
    Adjustment,
    Angle,
    Coordinate,
    Distance,
    NetworkError,
    Residual,
    adjust_network,
)
from kensan.survey.network_observations import check_observation, describe, points_of, value_and_sigma

_MOST_SUSPECTS_NAMED = 6


@dataclass(frozen=True)
class AdjustedNetwork:
    """`points` and `observations` have a row to each; docs/adjust.md lists their columns."""

    source: str
    points: pd.DataFrame
    observations: pd.DataFrame
    degrees_of_freedom: int
    sigma0: float | None
    notes: tuple[str, ...]


def adjust_file(
    path: Path, angles: AngleUnit = "degrees", options: ReadOptions = ReadOptions()
) -> AdjustedNetwork:
    network = (
        read_gama(path, options.encoding) if _is_xml(path) else read_network_records(path, angles, options)
    )
    for observation, line in zip(network.observations, network.lines, strict=True):
        try:
            check_observation(observation)
        except NetworkError as error:
            raise InputError(path, str(error), f"line {line}") from error
    observed = {name for each in network.observations for name in points_of(each)}
    try:
        result = adjust_network(
            network.observations,
            network.fixed,
            {name: point for name, point in network.approximate.items() if name in observed},
            anchors=network.anchors,
            correlations=network.correlations,
            a_priori=network.a_priori,
        )
    except NetworkError as error:
        raise InputError(path, " ".join([str(error), *network.notes])) from error
    observations = pd.DataFrame(map(_observation_row, result.residuals))
    observations.insert(0, "line", network.lines)
    observations["suspect"] = observations.index.isin(result.suspects)
    notes = [*network.notes, *_blunder_notes(result, network)]
    if unseen := [name for name in (*network.fixed, *network.to_adjust) if name not in observed]:
        notes.append(f"Left out, since no observation reaches them: {', '.join(unseen)}.")
    points = _points(result, network)
    return AdjustedNetwork(
        str(path), points, observations, result.degrees_of_freedom, result.sigma0, tuple(notes)
    )


def _is_xml(path: Path) -> bool:
    start = read_bytes(path)[:2000].replace(b"\0", b"")
    return path.suffix.lower() in (".xml", ".gkf") or b"<gama-" in start


def _points(result: Adjustment, network: NetworkInput) -> pd.DataFrame:
    declared = dict.fromkeys([*network.fixed, *network.to_adjust, *result.points])
    points = pd.DataFrame(
        {"point": name, **vars(result.points[name])} for name in declared if name in result.points
    )
    if network.axes:
        along = [network.axes.from_east_north(*at) for at in zip(points.east_m, points.north_m, strict=True)]
        points[["x_m", "y_m"]] = along
        sigmas = ["sigma_east_m", "sigma_north_m"]
        points[["sigma_x_m", "sigma_y_m"]] = points[
            sigmas if network.axes.letters[0] in "ew" else sigmas[::-1]
        ].to_numpy()
    return points


def _observation_row(residual: Residual) -> dict[str, object]:
    each = residual.observation
    value, sigma = value_and_sigma(each)
    linear = isinstance(each, Distance | Coordinate)
    adjusted = value + residual.correction / (1 if linear else ARCSEC_PER_DEG)
    return {
        "kind": each.axis if isinstance(each, Coordinate) else each.kind,
        "station": each.station,
        "backsight": each.backsight if isinstance(each, Angle) else "",
        "target": "" if isinstance(each, Coordinate) else each.target,
        "observed": value,
        "adjusted": adjusted if linear else wrap_azimuth_deg(adjusted),
        "correction": residual.correction,
        "sigma": sigma,
        "unit": "m" if linear else "arcsec",
        "redundancy": residual.redundancy,
        "standardized": float("nan") if residual.standardized is None else residual.standardized,
    }


def _blunder_notes(result: Adjustment, network: NetworkInput) -> list[str]:
    if result.sigma0 is None:
        return ["No observation is checked by another, so a blunder would not show."]
    unchecked = sum(residual.standardized is None for residual in result.residuals)
    notes = [f"Observations that no other checks, where a blunder would not show: {unchecked}."] * bool(
        unchecked
    )
    if not result.suspects:
        return ["No observation stands out as a blunder.", *notes]
    named = [f"the {describe(network.observations[i])} (line {network.lines[i]})" for i in result.suspects]
    first = result.residuals[result.suspects[0]]
    size = abs(first.standardized or 0)
    if len(named) > 1:
        more = f"; or {len(named) - _MOST_SUSPECTS_NAMED} more" * (len(named) > _MOST_SUSPECTS_NAMED)
        verdict = f"A blunder is likely (standardized residual {size:.1f}), but these fit it equally: "
        verdict += f"{'; '.join(named[:_MOST_SUSPECTS_NAMED])}{more}."
    else:
        error = -first.correction / first.redundancy
        amount = (
            f"{abs(error):.3f} m"
            if isinstance(first.observation, Distance | Coordinate)
            else f"{abs(error):.1f}″"
        )
        verdict = f"Likeliest blunder: {named[0]}, about {amount} too {'large' if error > 0 else 'small'}"
        verdict += f" (standardized residual {size:.1f})."
    rest = result.sigma0**2 * result.degrees_of_freedom - size**2
    if result.degrees_of_freedom > 1 and rest > 4 * (result.degrees_of_freedom - 1):
        verdict += " It does not explain all the misfit: there may be more, or the sigmas may be too small."
    return [verdict, *notes]
