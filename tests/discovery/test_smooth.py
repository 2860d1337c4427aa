"""Checking by differences: the numerics, the spec key, and which series are taken for smooth."""

import numpy as np
import pytest

from kensan.check.batch import as_batch
from kensan.check.differences import estimate
from kensan.check.discovery.series import Series
from kensan.check.discovery.smooth import smooth_law
from kensan.check.specs import compare_tables, spec_from
from kensan.errors import InputError
from kensan.read import read_document

UNIT = 1e-5
X = np.arange(20.0, 100.0)


def curve(x):
    return np.log(x) * np.sqrt(x + 7) / 9


def printed(values, units=UNIT):
    return np.round(values / units) * units


def blamed(x, values, units=UNIT):
    return np.flatnonzero(estimate(x, values, np.broadcast_to(units, x.shape)).wrong(values)).tolist()


def law(values, unit):
    arguments = {"x": np.arange(len(values), dtype=float)}
    return smooth_law(Series(arguments, printed(values, unit), np.full(len(values), unit)))


@pytest.mark.parametrize(
    "slips", [{40: 7}, {40: -90000}, {40: 30, 41: 30}, {40: 500, 42: -20}, {3: 60}, {10: 20, 70: -300}]
)
def test_slips_are_located_and_mended(slips):
    values = printed(curve(X))
    values[list(slips)] += UNIT * np.array(list(slips.values()))
    found = estimate(X, values, np.full(len(X), UNIT))
    assert np.flatnonzero(found.wrong(values)).tolist() == list(slips)
    assert found.expected[list(slips)] == pytest.approx(curve(X)[list(slips)], abs=1.5 * UNIT)


def test_a_slip_is_found_in_a_short_table():
    x = X[30:44]
    values = printed(curve(x))
    values[6] += 20 * UNIT
    assert blamed(x, values) == [6]
    assert law(values, UNIT)


@pytest.mark.parametrize(
    ("x", "values"),
    [
        (np.append(X, np.arange(100.0, 300, 10)), None),
        (np.delete(X, range(30, 45)), None),
        (X[::-1], None),
        (X - 19, np.log10(X - 19)),
        (X - 10, np.tan(np.radians(X - 10))),
        (X, curve(X) + 0.002 * (X > 50)),
        (X, curve(np.where(X > 50, 2 * X - 50, X))),
        (np.where(X == 50, 50.5, X), curve(X)),
    ],
    ids=["new step", "gap", "falling", "singular start", "pole", "jump", "misnumbered", "wrong argument"],
)
def test_right_values_are_not_blamed(x, values):
    values = printed(curve(x) if values is None else values)
    found = estimate(x, values, np.full(len(x), UNIT))
    assert not found.wrong(values).any()
    assert np.isfinite(found.expected).mean() > 0.7


def test_fewer_places_are_not_blamed():
    units = np.where(X < 60, UNIT, 100 * UNIT)
    assert blamed(X, printed(curve(X), units), units) == []


def test_a_wrong_end_is_not_checked():
    values = printed(curve(X))
    values[0] += 0.01
    found = estimate(X, values, np.full(len(X), UNIT))
    assert np.isnan(found.expected[0])
    assert not found.wrong(values).any()


def test_a_rough_table_is_held_to_its_own_precision():
    values = printed(curve(X) + np.random.default_rng(1).normal(0, 2 * UNIT, len(X)))
    values[30] += 50 * UNIT
    assert blamed(X, values) == [30]
    assert "scatter by about 2 units" in law(values, UNIT).notes[0]


@pytest.mark.parametrize("seed", range(5))
def test_observations_and_tariffs_have_no_law(seed):
    noise, hours = np.random.default_rng(seed).normal(size=72), np.arange(72.0)
    assert not law(29.8 + np.cumsum(np.cumsum(noise)) * 0.001, 0.001)  # a barometer
    assert not law(50 + 8 * np.sin(hours / 12 * np.pi) + 0.3 * noise, 0.1)  # a thermometer
    assert not law(236.5 * hours + 0.2 * noise, 0.1)  # a clock
    assert not law(np.interp(hours, [0, 20, 50, 71], [0, 500, 1100, 1415]), 1.0)  # a tariff
    assert not law(1700 + hours, 1.0)


def test_a_two_way_table_is_smooth_down_its_columns():
    down, across = (grid.ravel() for grid in np.meshgrid(X[:20], [1.0, 2.0, 7.0], indexing="ij"))
    values = printed(curve(down * across))
    found = smooth_law(Series({"x": down, "k": across}, values, np.full(60, UNIT)))
    assert (found.formula, found.keys, found.tried) == ("", {"smooth": True}, 60)


def slips_by_spec(path, entries):
    compared = compare_tables(spec_from(entries, "spec.toml"), read_document(path))
    batch = as_batch([compared])
    return batch, {batch["printed"][row]: compared.explain(row) for row in batch.index[batch["error"] > 0]}


def test_a_spec_may_state_the_order(tmp_path):
    cubes = {n: n**3 for n in range(10, 40)} | {25: 15265}
    (tmp_path / "cubes.csv").write_text("n,cube\n" + "".join(f"{n},{c}\n" for n, c in cubes.items()))
    batch, slips = slips_by_spec(tmp_path / "cubes.csv", {"rows": "n", "values": {"cube": {"smooth": 5}}})
    assert {text: slip.computed for text, slip in slips.items()} == {"15265": "15625"}
    assert batch["rule"][batch["error"] > 0].tolist() == ["5th differences of its neighbours"]


@pytest.mark.parametrize("entry", [{"smooth": 1}, {"smooth": "yes"}, {"smooth": True, "given": True}])
def test_a_mistaken_smooth_key_is_refused(entry):
    with pytest.raises(InputError, match=r"values\.y"):
        spec_from({"rows": "x", "values": {"y": entry}}, "spec.toml")


def test_halleys_slips_are_mended_to_barkers_equation(shared):
    values = {"angle": {"smooth": True, "notation": "angle"}, "distance": {"smooth": True}}
    entries = {"rows": "motion", "where": {"lines": "81-188"}, "values": values}
    batch, slips = slips_by_spec(shared / "outside/halley-comets-1705.md", entries)
    assert {"0.028551", "67.48.22"} <= set(slips)
    for slip in batch[batch["error"] > 0].itertuples():
        tangent = 2 * np.sinh(np.arcsinh(float(slip.name.split()[-1]) / 50) / 3)  # t³ + 3t = motion / 25
        true = np.degrees(2 * np.arctan(tangent)) if "angle" in slip.name else np.log10(1 + tangent**2)
        assert abs(slip.expected - true) < 3 * slip.unit < abs(slip.value - true)
