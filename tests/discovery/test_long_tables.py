"""The layouts of benchmarks/large_table.py, at a size that is quick."""

import pytest

from kensan import api
from long_tables import SHAPES


@pytest.mark.parametrize("shape", [name for name in SHAPES if name != "many-errors"])
def test_exactly_the_planted_errors_are_found(shape, tmp_path):
    table = SHAPES[shape](tmp_path / "table", 30_000)
    findings = api.check(table.path, spec=table.spec or ()).findings
    flagged = findings[findings["verdict"] != "ok"]
    assert len(findings) == table.cells
    assert {(row.line, row.column): row.verdict for row in flagged.itertuples()} == dict.fromkeys(
        table.errors, "slip"
    )
    assert [float(text) for text in flagged["computed"]] == [
        float(t) for _, t in sorted(table.errors.items())
    ]
