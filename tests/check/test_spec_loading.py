"""Mistakes in a spec name the file and the key, and say what to do."""

import re
from fractions import Fraction
from pathlib import Path

import pytest

from kensan.check.specs import load_spec
from kensan.errors import InputError

SHORT = 'rows = "depth"\nformula = "2 * depth"\n'


@pytest.mark.parametrize(
    ("text", "key", "advice"),
    [
        (SHORT + 'colums = "width"', "colums", "Did you mean 'columns'?"),
        ('rows = "depth"\nformula = "2 * dept"', "formula", "Did you mean 'depth'?"),
        ('formula = "2 * depth"', "formula", 'rows = "depth"'),
        ('rows = "x"', "formula", "is missing"),
        ('rows = "x"\nformula = "sinn(x)"', "formula", "sin"),
        ('rows = "x"\nformula = "__import__(\'os\')"', "formula", ""),
        (SHORT + "version = 2", "version", "Upgrade"),
        (SHORT + 'rounding = "trunc"', "rounding", "'truncate'"),
        (SHORT + "blocks = 0", "blocks", "from 1"),
        (SHORT + "blocks = true", "blocks", "whole number"),
        (SHORT + "tolerance = -1", "tolerance", "0 or more"),
        (SHORT + "tolerance = nan", "tolerance", "finite"),
        (SHORT + 'constants = { c = "10^400" }', "constants.c", "finite"),
        (SHORT + 'where = { lines = "9-3" }', "where.lines", "rising"),
        (SHORT + "[[damaged]]\nlines = 3", "damaged[1].reason", "Say why"),
        (SHORT + "[[part]]\n[[part]]\nblock = 2", "part[2].block", "'blocks'"),
        (SHORT + '[[totals]]\nrule = "sum"', "totals[1].row", "row or column"),
        (SHORT + '[values]\ny = "depth"', "formula", "either"),
        (SHORT + "constants = { depth = 1 }", "rows", "twice"),
        ('rows = "pi"\nformula = "pi"', "rows", "cannot be a name"),
        ('rows = 3\nformula = "1"', "rows", 'rows = "x"'),
        ('rows = { name = "x", from = 1 }\nformula = "x"', "rows.step", "adds"),
        ('rows = { name = "x", from = 9, to = 1, step = 1 }\nformula = "x"', "rows.step", "sign"),
        ('rows = "x"\n[values]\ny = "y + 1"', "values.y", "above_y"),
        ('rows = "x"\n[values]\ny = "x"\nrounding = "even"', "values.rounding", "above the [values]"),
        ('rows = "x"\n[values]\ny = { column = 2 }', "values.y", "exactly one"),
        (
            'rows = "x"\ncolumns = "c"\n[values]\ny = "x"\nz = { column = 4, formula = "y" }',
            "values.z",
            "totals",
        ),
    ],
)
def test_a_mistake_names_its_file_and_key(tmp_path, text, key, advice):
    path = tmp_path / "mine.toml"
    path.write_text(text)
    with pytest.raises(InputError) as caught:
        load_spec(path)
    assert str(caught.value).startswith(f"{path}, key {key}: ")
    assert advice in caught.value.cause


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (b"\xff\xfe", "empty"), (b"rows = x", "line 1"), (b"\x89PNG\0\0\1\2\0", "not text")],
)
def test_a_file_that_is_not_toml(tmp_path, content, cause):
    (tmp_path / "mine.toml").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        load_spec(tmp_path / "mine.toml")


def test_numbers_are_exact_and_parts_inherit(tmp_path):
    (tmp_path / "mine.toml").write_text(
        'rows = { name = "x", step = "1/60" }\nformula = "a * b * x"\nconstants = { a = 0.1 }\n'
        '[[part]]\nconstants = { b = "a / 3" }'
    )
    (part,) = load_spec(tmp_path / "mine.toml").parts
    assert part.rows.step == Fraction(1, 60)
    assert dict(part.constants) == {"a": Fraction(1, 10), "b": Fraction(1, 30)}


def test_the_examples_in_the_manual_load(tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "specs.md").read_text(encoding="utf-8")
    examples = re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)
    assert examples
    for example in examples:
        (tmp_path / "example.toml").write_text(example, encoding="utf-8")
        assert load_spec(tmp_path / "example.toml").parts
