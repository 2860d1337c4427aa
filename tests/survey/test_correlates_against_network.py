"""Correlates against least squares in coordinates, which knows the sight lines but none of the conditions."""

import cmath
import math

import numpy as np
import pytest
from pytest import approx

from kensan.survey.correlates import adjust_by_iteration, adjust_directly
from kensan.survey.figures import braced_quadrilateral, central_polygon, open_polygon, triangle_chain
from kensan.survey.network import Angle, Distance, adjust_network
from survey import itakura as paper


def corners(a, b, c, clockwise=True):
    """Return a triangle's angles as (station, backsight, target), each turned clockwise."""
    sights = [(a, b, c), (b, c, a), (c, a, b)]
    return sights if clockwise else [(at, target, back) for at, back, target in sights]


def fan_sights(triangles, stations):
    return [each for i in range(1, triangles + 1) for each in corners(i, i % stations + 1, 0)]


def chain_sights(triangles):
    return [each for i in range(1, triangles + 1) for each in corners(i - 1, i + 1, i, i % 2)]


def quadrilateral_sights():
    pairs = [((i, i + 1, i + 2), (i + 1, i + 3, i)) for i in range(4)]
    return [tuple(station % 4 for station in each) for pair in pairs for each in pair]


def rest_of_horizon(sights, stations):
    rest = []
    for station in stations:
        backs, targets = ({each[end] for each in sights if each[0] == station} for end in (1, 2))
        rest.append((station, *(targets - backs), *(backs - targets)))
    return rest


def by_network(sights, angles_deg, first_base_m=1000.0, last_base=None):
    """Hold the line 0-1 fixed, and the last base by its weight."""
    observations = [Angle(*map(str, each), angle, 1) for each, angle in zip(sights, angles_deg, strict=True)]
    if last_base:
        one, other, length_m = last_base
        observations.append(Distance(str(one), str(other), length_m, 1e-6))
    residuals = adjust_network(observations, {"0": (0, 0), "1": (0, first_base_m)}).residuals
    return [each.correction for each in residuals[: len(sights)]]


def observe(points, sights, random):
    turns = [(points[target] - points[at]) / (points[back] - points[at]) for at, back, target in sights]
    return (np.angle(turns, deg=True) % 360 + random.normal(0, 5 / 3600, len(sights))).tolist()


def ring(count, step_deg, random):
    """Points as north + east j, so that their phase turns clockwise."""
    azimuths_deg = step_deg * (np.arange(count) + random.uniform(-0.15, 0.15, count))
    return [cmath.rect(random.uniform(850, 1150), math.radians(each)) for each in azimuths_deg]


def assert_both_solvers_give(figure, expected_arcsec):
    assert adjust_directly(figure).corrections_arcsec == approx(expected_arcsec, abs=1e-4)
    # The iteration makes the side condition linear only once.
    assert adjust_by_iteration(figure).corrections_arcsec == approx(expected_arcsec, abs=5e-3)


def test_least_squares_gives_itakuras_examples_1_2_and_8():
    hexagon = fan_sights(6, 6)
    all_round = hexagon + rest_of_horizon(hexagon, range(1, 7))
    assert by_network(all_round, paper.HEXAGON + paper.HEXAGON_EXTERIOR) == approx(paper.PRINTED[1], abs=0.02)
    assert by_network(hexagon, paper.HEXAGON) == approx(paper.PRINTED[2], abs=0.02)
    assert by_network(quadrilateral_sights(), paper.QUADRILATERAL) == approx(paper.PRINTED[8], abs=0.02)


def test_least_squares_confirms_the_gross_corrections_of_itakuras_examples_4_and_6():
    fan = open_polygon(paper.FAN, gap_deg=paper.FAN_GAP, first_base_m=1656.3, last_base_m=1759.2)
    expected = by_network([*fan_sights(3, 4), (0, 4, 1)], fan.angles_deg, 1656.3, (0, 4, 1759.2))
    assert adjust_directly(fan).corrections_arcsec == approx(expected, abs=1e-3)
    chain = triangle_chain(paper.CHAIN, first_base_m=270.418, last_base_m=345.567)
    expected = by_network(chain_sights(6), paper.CHAIN, 270.418, (6, 7, 345.567))
    assert adjust_directly(chain).corrections_arcsec == approx(expected, abs=1e-3)


@pytest.mark.parametrize("exterior", [False, True])
@pytest.mark.parametrize("n", [3, 4, 7, 20])
def test_random_central_polygons(n, exterior):
    random, sights = np.random.default_rng(n), fan_sights(n, n)
    sights += rest_of_horizon(sights, range(1, n + 1)) * exterior
    angles = observe([0, *ring(n, 360 / n, random)], sights, random)
    assert_both_solvers_give(central_polygon(angles[: 3 * n], angles[3 * n :]), by_network(sights, angles))


@pytest.mark.parametrize("exterior", [False, True])
@pytest.mark.parametrize("gap", [False, True])
@pytest.mark.parametrize("n", [1, 2, 5, 12])
def test_random_open_polygons(n, gap, exterior):
    random, sights = np.random.default_rng(n), fan_sights(n, n + 1)
    sights += rest_of_horizon(sights, [0]) * gap + rest_of_horizon(sights, range(1, n + 2)) * exterior
    points = [0, *ring(n + 1, min(70, 280 / n), random)]
    angles, first_m, last_m = observe(points, sights, random), abs(points[1]), abs(points[-1])
    figure = open_polygon(
        angles[: 3 * n],
        angles[3 * n + gap :],
        gap_deg=angles[3 * n] if gap else None,
        first_base_m=first_m,
        last_base_m=last_m,
    )
    assert_both_solvers_give(figure, by_network(sights, angles, first_m, (0, n + 1, last_m)))


@pytest.mark.parametrize("exterior", [False, True])
@pytest.mark.parametrize("n", [1, 2, 3, 8, 30])
def test_random_chains(n, exterior):
    random, sights = np.random.default_rng(n), chain_sights(n)
    sights += rest_of_horizon(sights, range(n + 2)) * exterior
    points = [complex(500 * i, 850 * (i % 2)) + complex(*random.uniform(-120, 120, 2)) for i in range(n + 2)]
    angles = observe(points, sights, random)
    first_m, last_m = abs(points[1] - points[0]), abs(points[-1] - points[-2])
    figure = triangle_chain(angles[: 3 * n], angles[3 * n :], first_base_m=first_m, last_base_m=last_m)
    assert_both_solvers_give(figure, by_network(sights, angles, first_m, (n, n + 1, last_m)))


@pytest.mark.parametrize("exterior", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_random_quadrilaterals(seed, exterior):
    random, sights = np.random.default_rng(seed), quadrilateral_sights()
    sights += rest_of_horizon(sights, range(4)) * exterior
    angles = observe(ring(4, 90, random), sights, random)
    assert_both_solvers_give(braced_quadrilateral(angles[:8], angles[8:]), by_network(sights, angles))
