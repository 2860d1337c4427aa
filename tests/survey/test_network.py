"""Networks made from known coordinates, and SciPy's dense least squares as the independent check."""

import math
import random
from dataclasses import replace
from itertools import combinations, pairwise, permutations

import numpy as np
import pytest
from scipy.optimize import least_squares

from kensan.survey.network import Angle, Azimuth, Direction, Distance, NetworkError, adjust_network

TRUE = {
    "A": (0.0, 0.0),
    "B": (600.0, 90.0),
    "C": (550.0, 520.0),
    "D": (70.0, 460.0),
    "E": (890.0, 380.0),
    "F": (310.0, 230.0),
}


def azimuth(ends, at=TRUE):
    (east, north), (to_east, to_north) = (at[name] for name in ends)
    return math.degrees(math.atan2(to_east - east, to_north - north))


def distances(lines, at=TRUE):
    return [Distance(a, b, math.dist(at[a], at[b])) for a, b in lines]


def angles(corners, at=TRUE):
    return [Angle(s, a, b, azimuth((s, b), at) - azimuth((s, a), at)) for s, a, b in corners]


def directions(lines):
    return [Direction(a, b, azimuth((a, b)) + ord(a)) for a, b in lines]


def held(names):
    return {name: TRUE[name] for name in names}


def noisy_net():
    noise = random.Random(1)
    turned = [*angles(["ADC", "ACB", "BAD", "BCE", "FAB", "DCF"]), Azimuth("E", "C", azimuth("EC"))]
    return [replace(each, angle_deg=each.angle_deg + noise.gauss(0, 5) / 3600) for each in turned] + [
        replace(each, distance_m=each.distance_m + noise.gauss(0, 0.005))
        for each in distances(combinations(TRUE, 2))
    ]


def dense(observations, fixed, correlation=None):
    """Return the free points' coordinates, their cofactors, and the whitened residuals and Jacobian."""
    free = [name for name in TRUE if name not in fixed]
    root = np.linalg.cholesky(np.eye(len(observations)) if correlation is None else correlation)

    def misfit(flat):
        at = TRUE | dict(zip(free, flat.reshape(-1, 2), strict=True))
        out = []
        for each in observations:
            if isinstance(each, Distance):
                out.append((math.dist(at[each.station], at[each.target]) - each.distance_m) / each.sigma_m)
            else:
                zero = azimuth((each.station, each.backsight), at) if isinstance(each, Angle) else 0
                turn = azimuth((each.station, each.target), at) - zero - each.angle_deg
                out.append(math.remainder(turn, 360) * 3600 / each.sigma_arcsec)
        return np.linalg.solve(root, out)

    fit = least_squares(misfit, np.ravel([TRUE[name] for name in free]), jac="3-point", xtol=1e-14)
    return fit.x.reshape(-1, 2), np.linalg.pinv(fit.jac.T @ fit.jac, rcond=1e-9), fit.fun, fit.jac


def free_points(result):
    return [result.points[name] for name in TRUE if not result.points[name].fixed]


@pytest.mark.parametrize(
    ("fixed", "observations"),
    [
        pytest.param("AB", angles(["ACB", "BAC"]), id="intersection"),
        pytest.param("ABC", angles(["FAB", "FBC"]), id="resection"),
        pytest.param("AB", directions(["CA", "CB", "CD", "DA", "DB", "DC"]), id="hansen"),
        pytest.param("AB", directions(["FA", "FB"]) + distances(["FA", "FB"]), id="free station"),
        pytest.param("ABC", distances(["DA", "DB", "DC"]), id="trilateration"),
        pytest.param("ABC", distances(["DA", "DB", "EB", "EC", "DE", "FD", "FE", "FA"]), id="by trial"),
        pytest.param("AE", distances(["AD", "DC", "CE"]) + angles(["DAC", "CDE"]), id="unoriented traverse"),
        pytest.param("AE", directions(permutations("ABCDE", 2)), id="directions only"),
        pytest.param(
            "A",
            [*distances(["AB", "BC"]), *angles(["BAC"]), Azimuth("C", "B", azimuth("CB"))],
            id="far azimuth",
        ),
        pytest.param("ABC", angles(["ABC"]), id="all fixed"),
    ],
)
def test_points_are_found_with_no_approximate_coordinates(fixed, observations):
    for name, point in adjust_network(observations, held(fixed)).points.items():
        assert (point.east_m, point.north_m) == pytest.approx(TRUE[name], abs=1e-6)


def test_everything_agrees_with_dense_least_squares():
    observations = noisy_net()
    result = adjust_network(observations, held("AB"))
    coordinates, cofactors, misfit, jacobian = dense(observations, "AB")
    assert result.degrees_of_freedom == len(observations) - 8
    assert result.sigma0 == pytest.approx(math.sqrt(misfit @ misfit / result.degrees_of_freedom))
    for index, point in enumerate(free_points(result)):
        block = result.sigma0**2 * cofactors[2 * index : 2 * index + 2, 2 * index : 2 * index + 2]
        variances, axes = np.linalg.eigh(block)
        assert (point.east_m, point.north_m) == pytest.approx(coordinates[index], abs=1e-6)
        assert (point.sigma_east_m, point.sigma_north_m) == pytest.approx(np.sqrt(block.diagonal()), rel=1e-5)
        assert (point.semi_minor_m, point.semi_major_m) == pytest.approx(np.sqrt(variances), rel=1e-5)
        assert point.major_azimuth_deg == pytest.approx(math.degrees(math.atan2(*axes[:, 1])) % 180, abs=0.01)
    redundancy = 1 - np.diag(jacobian @ cofactors @ jacobian.T)
    assert [each.standardized for each in result.residuals] == pytest.approx(
        misfit / np.sqrt(redundancy), abs=1e-3
    )
    assert result.suspects == ()


def test_correlated_observations_agree_with_dense_least_squares():
    observations = noisy_net()
    matrix = np.eye(len(observations))
    matrix[0, 1] = matrix[1, 0] = matrix[1, 9] = matrix[9, 1] = -0.5
    result = adjust_network(
        observations, held("AB"), correlations={(0, 1): -0.5, (1, 9): -0.5}, a_priori=True
    )
    coordinates, cofactors, _, _ = dense(observations, "AB", matrix)
    assert np.allclose([(p.east_m, p.north_m) for p in free_points(result)], coordinates, rtol=0, atol=1e-6)
    assert [p.sigma_east_m**2 for p in free_points(result)] == pytest.approx(
        cofactors.diagonal()[::2], rel=1e-4
    )


def test_a_free_network_has_the_pseudo_inverse_as_its_cofactors():
    observations = [each for each in noisy_net() if not isinstance(each, Azimuth)]
    result = adjust_network(observations, {}, TRUE, anchors=TRUE, a_priori=True)
    _, cofactors, _, _ = dense(observations, "")
    points = free_points(result)
    assert result.degrees_of_freedom == len(observations) - 12 + 3
    assert np.mean([(p.east_m, p.north_m) for p in points], axis=0) == pytest.approx(
        np.mean([*TRUE.values()], axis=0)
    )
    assert [p.semi_major_m**2 for p in points] == pytest.approx(
        [np.linalg.eigvalsh(cofactors[i : i + 2, i : i + 2])[1] for i in range(0, 12, 2)], rel=1e-4
    )


@pytest.mark.parametrize("gross", [1, 1000])
def test_a_planted_blunder_is_named_wherever_it_is(gross):
    clean = noisy_net()
    for index, each in enumerate(clean):
        if isinstance(each, Distance):
            wrong = replace(each, distance_m=each.distance_m + 0.1 * gross)
        else:
            wrong = replace(each, angle_deg=each.angle_deg + gross / 60)
        assert adjust_network([*clean[:index], wrong, *clean[index + 1 :]], held("AB")).suspects == (index,)


def test_the_angles_of_one_triangle_are_equally_suspect():
    observations = [Angle("A", "C", "B", 60.02), Angle("B", "A", "C", 60), Angle("C", "B", "A", 60)]
    result = adjust_network(observations, held("AB"))
    assert result.suspects == (0, 1, 2)
    assert [each.correction for each in result.residuals] == pytest.approx([-24] * 3)


def test_wild_approximate_coordinates_do_no_harm():
    swapped = {name: (-north, east) for name, (east, north) in held("CDEF").items()}
    point = adjust_network(noisy_net(), held("AB"), swapped).points["E"]
    assert (point.east_m, point.north_m) == pytest.approx(TRUE["E"], abs=0.02)


def test_a_long_thin_traverse_is_not_taken_for_a_loose_one():
    at = {str(i): (500_000 + 100.0 * i, 4_000_000 + 20.0 * (i % 2)) for i in range(1000)}
    names = list(at)
    observations = distances(pairwise(names), at) + angles(zip(names[1:], names, names[2:], strict=False), at)
    point = adjust_network(observations, {name: at[name] for name in ("0", "999")}).points["500"]
    assert (point.east_m, point.north_m) == pytest.approx(at["500"], abs=1e-5)


@pytest.mark.parametrize(
    ("fixed", "observations", "at_fault", "words"),
    [
        ("AB", angles(["ACB", "BAC"]) + distances(["CD"]), "D", "do not determine"),
        ("AB", angles(["ACB", "BAC"]) + distances(["DE", "EF", "FD", "CD"]), "DEF", "do not determine"),
        ("A", distances(["AB", "BC", "CA"]), "BC", "two fixed points"),
        ("AB", distances(["AC", "BC"]), "C", "two positions"),
        ("AB", [Distance("A", "C", -1)], "AC", "greater than zero"),
    ],
)
def test_a_network_that_cannot_be_solved_names_the_points(fixed, observations, at_fault, words):
    with pytest.raises(NetworkError, match=words) as caught:
        adjust_network(observations, held(fixed))
    assert sorted(caught.value.points) == list(at_fault)


@pytest.mark.parametrize("approximate", [{}, {"P": (0, -100)}, {"P": (3, -90)}])
def test_the_danger_circle_is_refused(approximate):
    fixed = {"A": (-100, 0), "B": (0, 100), "C": (100, 0)}
    with pytest.raises(NetworkError) as caught:
        adjust_network([Angle("P", "A", "B", 45), Angle("P", "B", "C", 45)], fixed, approximate)
    assert "P" in caught.value.points
