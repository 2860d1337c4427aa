"""kensan's CSV writer, against the csv module and pandas."""

import csv

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from kensan.sheets import inert, write_csv

TEXT = st.text('ab1.,"\n\r=-@ \t°', max_size=4)


@given(st.integers(1, 4).flatmap(lambda n: st.lists(st.lists(TEXT, min_size=n, max_size=n), min_size=1)))
def test_any_text_reads_back(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    write_csv(path, pd.DataFrame(rows[1:], columns=rows[0], dtype=object))
    with path.open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file)) == [list(map(inert, row)) for row in rows]


def test_numbers_and_gaps_are_written_as_pandas_writes_them(tmp_path):
    frame = pd.DataFrame(
        {
            "whole": pd.array([1, None, -3], dtype="Int64"),
            "none": pd.array([None] * 3, dtype="Int64"),
            "float": [0.1, np.nan, -1e20],
            "short": np.array([0.987, 1, 0.5], np.float32),
            "flag": [True, False, True],
            "mixed": ["a", None, 2.5],
            "same": ["x,y"] * 3,
        }
    )
    frame = pd.concat([frame] * 7000, ignore_index=True)
    write_csv(tmp_path / "t.csv", frame)
    assert (tmp_path / "t.csv").read_text() == frame.to_csv(index=False, lineterminator="\n")
