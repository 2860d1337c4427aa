"""Expected values are worked by hand: 12.5 × 34.2 = 427.5, and so on."""

import re
from pathlib import Path

import pytest

from kensan import api

HEAD = "name\tprinted\tformula\tnotation\tnote\n"


@pytest.fixture
def check(tmp_path):
    def run(*rows, out=None):
        path = tmp_path / "my.tsv"
        path.write_text(HEAD + "\n".join(row.replace(" ; ", "\t") for row in rows), encoding="utf-8")
        return api.check(path, out=out)

    return run


def flagged(result):
    assert not result.problems
    wrong = result.findings[result.findings["verdict"] != "ok"]
    return {row.name: (row.verdict, row.computed) for row in wrong.itertuples()}


GIVENS = ("a ; 12.5", "b ; 34.2")


def test_a_value_that_later_steps_ignore_is_a_slip(check):
    result = check(*GIVENS, "c ; 421.5 ; a*b", "d ; 855.0 ; 2*c")
    assert flagged(result) == {"c": ("slip", "427.5")}


def test_a_value_that_later_steps_follow_is_carried(check):
    result = check(*GIVENS, "c ; 421.5 ; a*b", "d ; 843.0 ; 2*c", "f ; 943.0 ; d+100")
    assert flagged(result) == {
        "c": ("carried", "427.5"),
        "d": ("consequence", "855.0"),
        "f": ("consequence", "955.0"),
    }
    assert result.errata["entry"].nunique() == 1


def test_a_given_is_the_slip_when_all_that_depends_on_it_agrees(check):
    result = check("a ; 72.5", "b ; 34.2", "c ; 427.5 ; a*b", "d ; 46.7 ; a+b")
    assert flagged(result) == {"a": ("slip", "12.5")}


def test_minutes_past_sixty_are_blamed_before_their_sound_copy(check):
    result = check("lon ; 139° 95' 02''", "again ; 139° 35' 02'' ; lon")
    assert flagged(result) == {"lon": ("slip", "139° 35' 02''")}


def test_a_lone_sum_blames_none_of_its_terms(check):
    result = check("a ; 151", "b ; 262", "c ; 273", "sum ; 716 ; a+b+c")
    assert flagged(result) == {"sum": ("slip", "686")}


def test_two_slips_in_a_row_leave_their_neighbours_right(check):
    result = check(*GIVENS, "c ; 421.5 ; a*b", "d ; 355.0 ; 2*c", "f ; 955.0 ; d+100")
    assert flagged(result) == {"c": ("slip", "427.5"), "d": ("slip", "855.0")}


@pytest.mark.parametrize("product", ["1414.0", "1414.2", "1414.3"])
def test_the_rounding_of_inputs_is_allowed_for(check, product):
    assert flagged(check("root ; 1.414 ; sqrt(2)", f"c ; {product} ; 1000*root")) == {}


def test_a_digit_past_a_float_is_checked(check):
    result = check("a ; 616.7228402", "b ; 0.8351253", "c ; 515.04084693887306 ; a*b")
    assert flagged(result) == {"c": ("slip", "515.04084693887706")}


def test_a_lost_point_is_put_back(check):
    result = check("a ; 0.19", "b ; 19 ; a", "c ; 1.19 ; b+1")
    assert flagged(result) == {"b": ("slip", "0.19")}


def test_damaged_and_unknown_values_are_not_judged(check):
    result = check(
        *GIVENS, "c ; 4 ; a*b ; damaged ; cut short", "d ; 855.0 ; 2*c", "k ; 7 ; ? ;  ; no method"
    )
    assert flagged(result).keys() == {"c"}
    assert [(omission.what, omission.reason) for omission in result.omissions] == [("7", "no method")]


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ("c ; 1 ; a*bb", "unknown name 'bb'"),
        ("a ; 1", "already used on line 2"),
        ("c ; 1 ; a*(b", "never closed"),
        ("c ; 1 ; c", "not known until line 4"),
        ("c ; 1 ; a ; log10", "Did you mean 'log+10'?"),
        ("# format: 2", "reads worksheet format 1"),
        ("# row: x | a", "needs a `# table:`"),
    ],
)
def test_a_bad_row_is_named(check, row, complaint):
    (problem,) = check(*GIVENS, row).problems
    assert problem.place == "line 4"
    assert complaint in problem.cause


def test_the_report_shows_steps_tables_and_plans_as_text(check, tmp_path):
    extras = ("# table: T | x | y", "# row: <r> | c | c/2 @ 2", "# figure: F", "# point: <P> | a | b")
    check(*GIVENS, "# step: <b>", "c ; 421.5 ; a*b", "d ; 843.0 ; 2*c", *extras, out=tmp_path / "out")
    page = (tmp_path / "out" / "index.html").read_text(encoding="utf-8")
    for shown in ("&lt;b&gt;", "&lt;r&gt;", "&lt;P&gt;", "213.75", "changes 1 later value", "12.5*34.2"):
        assert shown in page


def test_the_example_of_the_manual(tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "worksheets.md").read_text(encoding="utf-8")
    path = tmp_path / "my.tsv"
    path.write_text(re.search(r"```tsv\n(.*?)```", manual, re.DOTALL)[1], encoding="utf-8")
    assert flagged(api.check(path)) == {"sin_B": ("slip", "9.808 0800")}
