from dataclasses import replace

import pandas as pd
import pytest

from kensan.check.decisions import Decision, Target
from kensan.check.example import Example, Shown, ShownStep
from kensan.check.findings import as_findings
from kensan.check.result import Result, Section, Work
from kensan.document import Place
from kensan.report.ranking import cause_kind

FIELDS = ["id", "section", "line", "printed", "verdict", "cause", "units_off", "entry", "follows"]
ROWS = [
    (1, "sums", 10, "1 234", "slip", "3 for 8", -50, 1, None),
    (2, "sums", 20, "22", "carried", "no simple cause", 7, 2, None),
    (3, "sums", 21, "33", "consequence", "follows from v2", 7, 2, 2),
    (4, "sums", 30, "44", "carried", "4 for 1", 3, 4, None),
    (5, "sums", 31, "55", "consequence", "follows from v4", 3, 4, 4),
    (6, "sums", 32, "66", "consequence", "follows from v4", 3, 4, 4),
    (7, "logs", 5, "77", "doubtful", "7 for 1", 60, 7, None),
    (8, "logs", 6, "二九", "slip", "digits swapped", -900, 8, None),
    (9, "logs", 7, "99", "last_place", "truncated", -1, 9, None),
    (10, "sines", 80, "15", "slip", "point lost", 9, 10, None),
]
BY_IMPORTANCE = [4, 2, 1, 8, 10, 7]


@pytest.fixture
def result():
    rows = pd.DataFrame(ROWS, columns=FIELDS)
    sources = rows["section"].map({"sums": "first", "logs": "second", "sines": "second"})
    steps = tuple(
        ShownStep(Shown(row[3], at, True), Place(row[2]), f"v{at + 1}", "a", "", "base line" * (at == 3), "")
        for at, row in enumerate(ROWS[:6])
    )
    return Result(
        as_findings(rows.assign(source=sources, computed="0", rule="a", name="v" + rows["id"].astype(str))),
        works=(Work("first"), Work("second")),
        sections=(
            Section("sums", "first", "Sums", "worksheet", example=Example(steps)),
            Section("logs", "second", "Logs"),
            Section("sines", "second", "Sines"),
        ),
    )


def shown(page):
    return page.locator(".finding:visible").evaluate_all("all => all.map((each) => +each.dataset.id)")


def focused(page):
    return page.evaluate("+document.activeElement.dataset.id")


@pytest.mark.parametrize(
    ("cause", "kind"),
    [
        ("3 for 8, continued down the column", "one digit for another"),
        ("3 for 8 and 1 for 7", "two digits wrong"),
        ("wrong sign; with its inputs mended too, -1.5", "wrong sign"),
        ("taken from the next row: the column slid", "taken from the next row"),
    ],
)
def test_causes_lose_their_particulars(cause, kind):
    assert cause_kind("slip", cause) == kind


def test_the_error_that_reaches_furthest_comes_first_under_its_own_name(result, opened):
    page = opened(result)
    assert shown(page) == BY_IMPORTANCE
    assert page.inner_text(".what") == "base line"
    assert "It changes 2 later values, the last of them at line 32" in page.inner_text(".reach")
    assert "follows from base line, line 30" in page.text_content("[data-id='5']")


def test_names_that_discovery_made_up_are_not_shown(result, opened):
    step = ShownStep(Shown("1 234", 0, True), Place(10), "v10_3", "v10_1 * 2", "642 * 2", "", "From line 9")
    result.findings.loc[0, ["name", "rule", "working"]] = step.name, step.formula, step.working
    sums = replace(result.sections[0], example=Example((step,)))
    page = opened(replace(result, sections=(sums, *result.sections[1:])))
    assert page.locator("[data-id='1'] :is(.what, .how)").all_inner_texts() == ["642 * 2"]


def test_each_filter_narrows_the_list(result, opened):
    page = opened(result)
    for name, label, expected in [
        ("work", "second", [8, 10, 7, 9]),
        ("table", "Sines", [10]),
        ("verdict", "carried", [4, 2]),
        ("verdict", "consequence", [4, 5, 6, 2, 3]),
        ("verdict", "last place", [9]),
        ("cause", "one digit for another", [4, 1, 7]),
        ("decision", "confirmed", []),
    ]:
        page.select_option(f"[name={name}]", label=label)
        assert shown(page) == expected
        page.click("text=Show all")
        assert shown(page) == BY_IMPORTANCE
    for words, expected in [("1234", [1]), ("二九", [8]), ("LINE 80", [10]), ("swapped logs", [8])]:
        page.fill("[name=q]", words)
        assert shown(page) == expected


def test_sorting_and_filters_are_kept_in_the_address(result, opened):
    page = opened(result)
    for order, expected in [
        ("place", [1, 2, 4, 7, 8, 10]),
        ("", BY_IMPORTANCE),
        ("size", [8, 7, 1, 10, 2, 4]),
    ]:
        page.select_option("[name=sort]", order)
        assert shown(page) == expected
    page.select_option("[name=verdict]", "slip")
    page.reload()
    assert shown(page) == [8, 1, 10]
    assert page.inner_text("output") == "3 values match."


def test_a_link_reaches_a_finding_that_is_filtered_out_and_folded(result, opened):
    page = opened(result)
    page.select_option("[name=work]", label="second")
    page.evaluate("location.hash = document.querySelector('[data-id=\"6\"]').id")
    page.wait_for_selector("[data-id='6']:focus")
    assert shown(page) == [4, 5, 6, *BY_IMPORTANCE[1:]]


def test_the_keyboard_alone_walks_and_searches(result, opened):
    page = opened(result)
    for key, expected in zip("jjjk", [4, 2, 1, 2], strict=True):
        page.keyboard.press(key)
        assert focused(page) == expected
    page.keyboard.type("/point\n")
    assert focused(page) == 10
    page.keyboard.press("?")
    assert page.is_visible("#keys")


def test_decisions_notes_and_stale_decisions_are_shown(result, opened):
    findings = result.findings
    findings.loc[0, ["decision", "correction", "note"]] = "confirmed", "1 284", "clear in the second copy"
    findings.loc[9, ["verdict", "decision", "as_read"]] = "ok", "misread", "75"
    stale = Decision(Target("first", 12, None, None, None, None, "3.15"), "accepted", note="a local value")
    page = opened(replace(result, stale=(stale,)))
    assert page.inner_text("#stale li") == "first, line 12: 3.15, not an error a local value"
    assert page.locator(".decision").all_inner_texts() == [
        "✓ confirmed with the correction 1 284 clear in the second copy",
        "✓ reading corrected first read as 75",
    ]
    page.select_option("[name=decision]", "misread")
    assert shown(page) == [10]
