import doctest
from pathlib import Path

import pandas as pd
import pytest

from kensan import api


def test_the_examples_in_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual = Path(__file__).parents[2] / "docs" / "python.md"
    failed, attempted = doctest.testfile(str(manual), module_relative=False, encoding="utf-8")
    assert attempted and not failed


def test_load_names_the_file_that_it_cannot_read(tmp_path):
    with pytest.raises(api.InputError, match=r"missing\.csv"):
        api.load(tmp_path / "missing.csv")


def test_numbers_restores_leading_digits_and_leaves_words_out():
    floats = api.numbers(pd.DataFrame({"log": ["Log.", "1.3010", "222", ""]}), abbreviated=True)["log"]
    assert floats.isna().tolist() == [True, False, False, True]
    assert floats.dropna().tolist() == [1.3010, 1.3222]


def test_a_notebook_shows_the_rows_round_an_erratum_in_a_long_table(tmp_path):
    squares = "".join(f"{n},{n * n}\n" for n in range(1, 1001)).replace("700,490000", "700,480000")
    (tmp_path / "squares.csv").write_text("n,square\n" + squares)
    (tmp_path / "spec.toml").write_text('rows = "n"\nformula = "n^2"\n')
    shown = api.check(tmp_path / "squares.csv", spec=tmp_path / "spec.toml")._repr_html_()
    assert "<del>480000</del>" in shown
    assert ">490000</ins>" in shown
    assert "<td>491401</td>" in shown
    assert "4 of 1,001 rows" in shown
