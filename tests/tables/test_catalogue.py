import pytest

from kensan.errors import KensanError
from kensan.tables import catalogue, regenerate


@pytest.mark.parametrize(
    ("name", "argument", "options", "printed"),
    [
        # Practical Triangulation (1938): the examples beside its tables.
        ("stadia", "17°30'", {}, "0.9096 0.2868"),
        ("stadia-constants", "17°30'", {"parameters": {"C": "0.2"}}, "0.19 0.06"),
        ("traverse", "32° - 50'", {"parameters": {"distance": [2, 4]}}, "1.6805 1.0844 3.3610 2.1688"),
        # A Course in Topography (1937): tables 2, 4, 5 and 9.
        ("slope-reduction", 40, {}, "1.077 0.928"),
        ("cotangent", 1.4, {}, "71 143 214 286 357"),
        ("subtense", 4.9, {}, "61.2 81.6"),
        ("closure-limits", 9, {}, "3.0000 0.5 0.6 0.9 1.2 0.9 1.8"),
        # Known in closed form.
        ("trig", 30, {}, "0.5000000 0.8660254 0.5773503 1.7320508"),
        ("log-trig", 30, {}, "9.6989700 9.9375306 9.7614394 10.2385606"),
        ("logsin", 30, {"parameters": {"offset": 0}}, "-0.3010300"),
        ("antilog", 0.5, {}, "3.1622777"),
        ("powers", 2, {}, "4 8 1.4142136 1.2599210 0.500000000"),
        ("cubes", 1.5, {}, "3.375"),
    ],
)
def test_rows_as_printed(name, argument, options, printed):
    assert regenerate(name, argument, argument, **options).iloc[0, 1:].tolist() == printed.split()


def test_curvature_and_refraction_as_printed_in_1937():
    table = regenerate("curvature-refraction").set_index("distance")
    assert table.loc[["100", "200", "300", "500", "1000"], "combined (mm)"].tolist() == [
        *("0.7", "2.6", "5.9", "16.5", "65.9")
    ]


@pytest.mark.parametrize("listed", catalogue().to_dict("records"), ids=lambda listed: listed["name"])
def test_every_listed_table_is_made_over_its_default_range(listed):
    table = regenerate(listed["name"])
    assert table.columns[0] == listed["argument"]
    assert table.iloc[1:-1, 1:].stack().str.fullmatch(r"\d+(\.\d+)?").all()


@pytest.mark.parametrize(
    ("name", "span", "arguments"),
    [
        ("log", (0.1, 0.3, 0.1), ["0.1", "0.2", "0.3"]),
        ("log", ("10,000", "10,005", 2), ["10000", "10002", "10004"]),
        ("log", (3, 1, -1), ["3", "2", "1"]),
        ("log", ("1/3", 1, "1/3"), ["1/3", "2/3", "1"]),
        ("log", (10**20, 10**20 + 1, 1), [str(10**20), str(10**20 + 1)]),
        ("sin", (17.5, "17°31'", None), ["17°30′", "17°31′"]),
        ("sin", ("1'", "1'10\"", '10"'), ["0°01′00″", "0°01′10″"]),
        ("sin", ("-0°30′", 0, 0.5), ["-0°30′", "0°00′"]),
    ],
)
def test_arguments_step_exactly(name, span, arguments):
    assert regenerate(name, *span).iloc[:, 0].tolist() == arguments


def test_columns_repeat_for_each_value_of_a_parameter():
    table = regenerate("subtense", parameters={"base": "2:3:0.5"})
    assert list(table.columns) == ["divisions", "distance base=2", "distance base=2.5", "distance base=3"]


def test_differences_are_those_of_the_rounded_values():
    table = regenerate("log", 0, 2, places=4, differences=True)
    assert table["log diff"].tolist() == ["", "3010", "1761"]


def test_proportional_parts():
    logs = regenerate("log", 10000, 10000, proportional_parts=True).iloc[0]
    assert logs[["log diff", "log pp 0.1", "log pp 0.9"]].tolist() == ["434", "43.4", "390.6"]
    cosines = regenerate("cos", 60, 60, proportional_parts=True).iloc[0]
    assert cosines[["cos diff", "cos pp 10″", "cos pp 30″"]].tolist() == ["-2519", "-419.8", "-1259.5"]


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (["stadai"], {}, "Did you mean 'stadia'"),
        (["sine"], {}, "Did you mean 'sin'"),
        (["log", 5, 1], {}, "never lead from 5 to 1"),
        (["log", 1, 5, 0], {}, "cannot be zero"),
        (["log", "ten"], {}, "Cannot read the start 'ten'"),
        (["log", float("nan")], {}, "Cannot read the start"),
        (["log", 1, 5, "1/0"], {}, "Cannot read the step"),
        (["log", 1, 5, "1'"], {}, "as a number"),
        (["log", 1, "1e15"], {}, "the limit is 2,000,000"),
        (["traverse", 0, 360, '1"'], {}, "too large"),
        (["antilog", 0, 5000, 1], {}, "too large"),
        (["exp", 0, "1e12", "1e9"], {}, "too large"),
        (["log"], {"places": -1}, "whole number from 0"),
        (["log"], {"rounding": "up"}, "no rounding rule"),
        (["subtense"], {"parameters": {"bsae": 2}}, "Did you mean 'base'"),
        (["subtense"], {"parameters": {"base": "1:2"}}, "FROM:TO:STEP"),
    ],
)
def test_bad_requests_get_one_line(arguments, options, message):
    with pytest.raises(KensanError, match=message) as raised:
        regenerate(*arguments, **options)
    assert "\n" not in str(raised.value)
