"""Faults are planted in tables worked out with `math`, and must come back as what they are."""

import json
import math
import random
import shutil

import pandas as pd
import pytest

from kensan import bundled
from kensan.check.comparisons import Compared, Explanation, as_comparisons
from kensan.check.judge import judge
from kensan.check.result import Section
from kensan.errors import InputError

SINES = [math.sin(math.radians(degree)) for degree in range(10, 40)]
COSINES = [math.cos(math.radians(degree)) for degree in range(10, 40)]


def cell(text, expected=math.nan, **more):
    number = text.lstrip("-").replace(".", "", 1).isdigit()
    unit = 10.0 ** -len(text.partition(".")[2])
    return {
        "printed": text,
        "value": float(text) if number else None,
        "unit": unit,
        "expected": expected,
        **more,
    }


def section(cells, key="table", **more):
    return Compared(Section(key, "book", key), as_comparisons(pd.DataFrame(cells)), **more)


def right(values):
    return [f"{value:.4f}" for value in values]


def table(*columns, key="table"):
    """Each column is its true values and the texts, by row, that stand in place of the right ones."""
    cells = [
        cell(faults.get(row, f"{value:.4f}"), value, row=row + 1, column=number, series=number)
        for number, (values, faults) in enumerate(columns, 1)
        for row, value in enumerate(values)
    ]
    return section(sorted(cells, key=lambda one: one["row"]), key)


def entries(*compared):
    findings = judge(compared).findings
    return [(list(rows["row"]), rows["cause"].iloc[0]) for _, rows in findings.groupby("entry")]


def arguments(texts, step):
    return section([cell(text, role="argument", series=0, step=step) for text in texts.split()])


def suite_file(folder, kind, **kwargs):
    path = folder / "mine.json"
    path.write_text(json.dumps({"name": "mine", "expectations": [{"type": kind, "kwargs": kwargs}]}))
    return path


def test_each_verdict():
    cases = [
        (cell("0.5000", 0.5), "ok", "0.5000", ""),
        (cell("0.12", 0.125), "ok", "0.12", ""),
        (cell("0.13", 0.125), "ok", "0.13", ""),
        (cell("0.12", 0.129, rounding="truncate"), "ok", "0.12", ""),
        (cell("0.13", 0.129, rounding="truncate"), "last_place", "0.12", "rounded up"),
        (cell("0.12", 0.129), "last_place", "0.13", "truncated"),
        (cell("0.14", 0.12), "last_place", "0.12", "error in the last place"),
        (cell("0.17", 0.12, tolerance=5), "last_place", "0.12", "within the stated tolerance"),
        (cell("0.17", 0.12, allowance=4.6), "ok", "0.12", ""),
        (cell("0.15", 0.12), "slip", "0.12", "5 for 2"),
        (cell("29.8533", 298.533), "slip", "298.533", "point misplaced"),
        (cell("8494", 0.8494), "slip", "0.8494", "point lost"),
        (cell("0.13", 0.18, doubtful=True), "doubtful", "0.18", "3 for 8"),
        (cell("0.18", 0.18, doubtful=True), "ok", "0.18", ""),
        (cell("0.1?", 0.18), "damaged", "", "not readable as a number"),
        (cell("0.13", 0.18, damage="column lost"), "damaged", "0.18", "column lost"),
        (cell("7", role="given"), "ok", "", ""),
    ]
    findings = judge([section([case[0] for case in cases])]).findings
    assert findings[["verdict", "computed", "cause"]].to_numpy().tolist() == [
        list(case[1:]) for case in cases
    ]
    assert list(findings["id"]) == list(range(1, len(cases) + 1))


def test_a_value_without_an_expected_one_is_an_omission_not_a_pass():
    result = judge([section([cell("9.9", rule="tan(x)", name="x 90"), cell("1.0", 1.0), cell("1.7", 1.0)])])
    assert result.findings[["printed", "id"]].to_numpy().tolist() == [["1.0", 1], ["1.7", 2]]
    assert result.errata["entry"].tolist() == [2]
    assert [(omission.kind, omission.values) for omission in result.omissions] == [("unchecked", 1)]


def test_a_worksheet_chain_is_one_entry_and_only_wrong_rows_are_explained():
    asked = []

    def explain(row):
        asked.append(row)
        return Explanation(["", "6.80", "13.60", "14.60"][row], "working")

    chain = [
        cell("3.40", 3.4),
        cell("6.30", 6.8, carried=True, name="b", line=4),
        cell("12.60", 13.6, follows=1),
        cell("13.60", 14.6, follows=2, cause="wrong quadrant"),
    ]
    found = judge([table((SINES, {})), section(chain, "sheet", explain=explain)]).errata
    assert asked == [1, 2, 3]
    assert list(found["verdict"]) == ["carried", "consequence", "consequence"]
    assert list(found["cause"]) == ["3 for 8", "follows from b, line 4", "wrong quadrant"]
    assert list(found["entry"]) == [32, 32, 32]
    assert list(found["follows"][1:]) == [32, 33]


def test_the_stadia_column_that_lost_its_one_is_one_entry():
    """The 0° and 1° columns of the 1938 stadia table, as lines 2048 to 2107 print them."""
    zero, one = ([math.cos(math.radians(d + m / 60)) ** 2 for m in range(60)] for d in (0, 1))
    lost = dict.fromkeys(range(60), "0.0000") | {5: "0.0001"}
    heights = [math.sin(math.radians(minute / 30)) / 2 for minute in range(60)]
    assert entries(table((zero, lost), (heights, {}), (one, dict.fromkeys(range(1, 5), "0.9977")))) == [
        (list(range(1, 61)), "0 for 1, continued down the column"),
        ([2, 3, 4, 5], "7 for 9"),
    ]


def test_a_slid_column_is_one_entry_to_its_very_end():
    slid = dict(enumerate([*right(SINES[25:]), "0.6428"], 24))
    assert entries(table((SINES, slid), (COSINES, {}))) == [
        ([25, 26, 27, 28, 29, 30], "taken from the next row: the column slid")
    ]


def test_a_slide_outlasts_last_place_errors_and_a_misprint_within_it():
    slid = dict(enumerate(right(SINES[1:10]))) | {2: "0.2251", 4: "0.9588"}
    assert [rows for rows, _ in entries(table((SINES, slid)))] == [[1, 2, 3, 4, 6, 7, 8, 9], [5]]


def test_a_value_is_not_said_to_be_taken_from_its_argument():
    row = [cell("0", 0, role="argument", row=1, column=1), cell("0.0000", 1, row=1, column=2)]
    assert entries(section(row)) == [([1], "0 for 1")]


def test_a_repeated_row_is_one_entry():
    repeated = table((SINES, {8: right(SINES)[7]}), (COSINES, {8: right(COSINES)[7]}))
    assert entries(repeated) == [([9, 9], "taken from the previous row: the row is repeated")]


def test_exchanged_values_are_one_entry():
    sines, cosines = right(SINES), right(COSINES)
    exchanged = table((SINES, {3: sines[4], 4: sines[3], 9: cosines[9]}), (COSINES, {9: sines[9]}))
    assert entries(exchanged) == [
        ([4, 5], "exchanged with the neighbouring row"),
        ([10, 10], "exchanged with the neighbouring column"),
    ]


def test_a_drift_is_one_entry_whose_large_errors_are_errata():
    drifting = table((SINES, {row: f"{SINES[row] + (row - 9) * 1e-4:.4f}" for row in range(10, 18)}))
    assert entries(drifting) == [(list(range(11, 19)), "a stretch that drifts high")]
    assert list(judge([drifting]).errata["units_off"]) == [3, 4, 5, 6, 7, 8]


def test_unrelated_neighbours_stay_apart():
    faults = {0: "0.1786", 1: "0.1098", 2: "0.279", 3: "0.2419", 29: "0.6298"}
    assert entries(table((SINES, faults)), table((SINES[29:], {0: "0.6298"}), key="other")) == [
        ([1], "8 for 3"),
        ([2], "digits swapped"),
        ([3], "digit dropped"),
        ([4], "taken from the next row"),
        ([30], "8 for 3"),
        ([1], "8 for 3"),
    ]


def test_planted_digits_are_each_found_and_named():
    chance = random.Random(1938)
    values = [math.log10(number) for number in range(11, 2000)]
    faults, causes = {}, []
    for row in range(0, len(values), 3):
        text, place = f"{values[row]:.4f}", chance.choice([0, 2, 3, 4])
        digit = chance.choice([d for d in "0123456789" if d != text[place]])
        faults[row] = text[:place] + digit + text[place + 1 :]
        causes.append(f"{digit} for {text[place]}")
    errata = judge([table((values, faults))]).errata
    assert list(errata["row"] - 1) == list(faults)
    assert all(cause in found for cause, found in zip(causes, errata["cause"], strict=True))
    assert errata["entry"].is_unique


def test_a_truncated_table_is_said_to_be_so():
    values = SINES + COSINES
    cut = {row: f"{math.floor(value * 1e4 + 1e-9) / 1e4:.4f}" for row, value in enumerate(values)}
    result = judge([table((values, cut)), table((values, {}), key="rounded")])
    assert ["seem truncated" in " ".join(one.notes) for one in result.sections] == [True, False]
    assert result.errata.empty


@pytest.mark.parametrize(
    ("texts", "step", "flagged", "gaps"),
    [
        ("3 4 10 11", 1, [], ["5 arguments are missing: 5 to 9"]),
        ("0.4 0.3 0.1", -0.1, [], ["1 argument is missing: 0.2"]),
        ("0.33 0.67 1.00 1.33", 1 / 3, [], []),
        ("11 12 18 14", 1, [["18", "slip", "8 for 3"]], []),
        ("11 12 12 14", 1, [["12", "slip", "2 for 3"]], []),
        ("1 ? ? 4", 1, [["?", "damaged", "not readable as a number"]] * 2, []),
        ("1 2 4 3 5", 1, [["3", "damaged", "argument out of order"]], []),
        ("1 2 2 3", 1, [["2", "damaged", "repeats the argument before it"]], []),
        ("50 20 10 1", math.nan, [], []),
    ],
)
def test_arguments(texts, step, flagged, gaps):
    result = judge([arguments(texts, step)])
    wrong = result.findings[result.findings["verdict"] != "ok"]
    assert wrong[["printed", "verdict", "cause"]].to_numpy().tolist() == flagged
    assert [omission.reason for omission in result.omissions if omission.kind == "gap"] == gaps


def test_a_guess_at_an_unreadable_argument_accuses_no_other():
    cells = [
        cell(text, meant, role="argument", series=0, step=1) for text, meant in (("?", 1), ("1", 1), ("2", 2))
    ]
    assert list(judge([section(cells)]).findings["verdict"]) == ["damaged", "ok", "ok"]


def test_editing_a_stored_suite_changes_the_verdict(tmp_path, monkeypatch):
    shutil.copytree(bundled.VALIDATIONS / "suites", tmp_path / "suites")
    stored = tmp_path / "suites" / "values.json"
    stored.write_text(stored.read_text().replace('"max_value": 2', '"max_value": 9'))
    compared = [section([cell("0.17", 0.12)])]
    assert list(judge(compared).findings["verdict"]) == ["slip"]
    monkeypatch.setattr(bundled, "VALIDATIONS", tmp_path)
    assert list(judge(compared).findings["verdict"]) == ["last_place"]


@pytest.mark.parametrize(
    "condition",
    [
        {
            "row_condition": {
                "type": "comparison",
                "column": {"name": "column"},
                "operator": "==",
                "parameter": 1,
            }
        },
        {"row_condition": 'col("column") == 1', "condition_parser": "great_expectations"},
    ],
)
def test_a_users_suite_flags_rows_with_its_expectation_as_the_cause(tmp_path, condition):
    mine = suite_file(
        tmp_path, "expect_column_values_to_be_between", column="value", max_value=0.61, **condition
    )
    errata = judge([table((SINES, {}), (COSINES, {}))], suites=[mine]).errata
    assert list(errata["printed"]) == ["0.6157", "0.6293"]
    assert errata["cause"].str.startswith("fails mine: expect_column_values_to_be_between").all()


def test_an_expectation_that_names_no_rows_becomes_a_note(tmp_path):
    mine = suite_file(tmp_path, "expect_table_row_count_to_equal", value=31)
    (note,) = judge([table((SINES, {}))], suites=[mine]).sections[0].notes
    assert "found 30" in note


@pytest.mark.parametrize(
    ("kind", "kwargs", "said"),
    [
        ("expect_column_values_to_be_betwen", {"column": "value"}, "Did you mean"),
        ("expect_column_values_to_not_be_null", {"column": "valeu"}, "Did you mean 'value'"),
        ("expect_column_values_to_be_between", {"column": "value", "maximum": 1}, "maximum"),
        ("expect_column_values_to_match_regex", {"column": "printed", "regex": "("}, "cannot be run"),
        (
            "expect_column_values_to_not_be_null",
            {"column": "value", "row_condition": "value > 0", "condition_parser": "pandas"},
            "never run as code",
        ),
    ],
)
def test_a_bad_expectation_is_named(tmp_path, capfd, kind, kwargs, said):
    with pytest.raises(InputError, match=rf"mine.json, expectation 1: .*{said}"):
        judge([table((SINES, {}))], suites=[suite_file(tmp_path, kind, **kwargs)])
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("content", [b"", b"{", b"[]", b'{"expectations": [3]}', b"\xff\xfe\xfd"])
def test_a_file_that_is_no_suite_is_refused(tmp_path, content):
    (tmp_path / "mine.json").write_bytes(content)
    with pytest.raises(InputError, match=r"mine\.json"):
        judge([table((SINES, {}))], suites=[tmp_path / "mine.json"])


def test_data_docs_show_the_misprint_and_leave_other_files_alone(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    judge([table((SINES, {0: "0.1786", 1: "<b>lost</b>"}))], data_docs=tmp_path)
    assert (tmp_path / "index.html").is_file()
    pages = "".join(page.read_text(encoding="utf-8") for page in tmp_path.glob("validations/**/*.html"))
    assert "0.1786" in pages
    assert "&lt;b&gt;lost" in pages
    assert "<b>lost" not in pages
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_nothing_to_judge():
    result = judge([section([])])
    assert result.findings.empty
    assert len(result.sections) == 1
