"""No damaged file crashes a parser."""

import random

import pytest

from fuzzing import TARGETS, attempt, mutated
from kensan import api

# What benchmarks/fuzz.py has found: the target, the text to change, what to put, and the refusal if any.
FOUND = [
    ("cell-format", "#,##0.000", "0." + "0" * 500, None),
    ("workbook", '<row r="1">', '<row r="4294967296">', "has a row past 1,048,576"),
    ("spec", "tolerance = 1", "tolerance = 1e" + "9" * 30, "not valid TOML"),
    ("worksheet", "9466376", "1e-320", None),
    ("worksheet", "2.474 9923", "2.474 1e999", None),
    ("gama", 'stdev="4"', f'stdev="{"9" * 190}"', "no usable standard deviation"),
    ("decisions", '"line": 8', '"line": -99', None),
    ("run", '"boxes":[[[', '"boxes":[[[' + "9" * 30, "the file is damaged"),
    ("table-report", "2.04532", "1e-320", None),
]


@pytest.mark.parametrize("target", TARGETS)
def test_a_damaged_file_is_read_or_refused(target, tmp_path):
    text, chance = TARGETS[target][1], random.Random(target)
    assert attempt(target, text, tmp_path) is None
    for _ in range(3 if target.endswith("-report") or target in ("decisions", "run") else 15):
        assert attempt(target, mutated(text, chance), tmp_path) != ""


@pytest.mark.parametrize(("target", "old", "new", "refusal"), FOUND, ids=lambda value: str(value)[:16])
def test_what_fuzzing_found(target, old, new, refusal, tmp_path):
    text = TARGETS[target][1]
    assert old in text
    said = attempt(target, text.replace(old, new, 1), tmp_path)
    assert refusal in said if refusal else said is None


@pytest.mark.parametrize(
    ("old", "new"), [(old, new) for target, old, new, _ in FOUND if target == "worksheet"]
)
def test_an_unreadable_value_in_a_worksheet_is_damaged(old, new, tmp_path):
    name, text, _ = TARGETS["worksheet"]
    (tmp_path / name).write_text(text.replace(old, new, 1), encoding="utf-8")
    findings = api.check(tmp_path / name).findings
    assert findings.loc[findings["verdict"] == "damaged", "printed"].tolist() == [new]
