"""Damaged copies of sample files, and what each parser may do with them: answer, or raise KensanError.

tests/test_parsers.py tries a few seeded ones, and benchmarks/fuzz.py goes on for minutes.
"""

import io
import re
import shutil
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
from openpyxl import Workbook

from kensan import api
from kensan.check.discovery import discover
from kensan.check.specs import compare_tables, load_spec
from kensan.check.worksheets import compare_worksheet, load_worksheet
from kensan.formula import Formula
from kensan.notation import Notation, parse, parse_column, restore_leading_digits
from kensan.ocr.documents import read_ocr
from kensan.read import read_document
from kensan.read.cell_format import shown
from kensan.scan import ScanOptions

SAMPLES = Path(__file__).parent / "samples"
EXAMPLES = Path(__file__).parents[1] / "examples"
NUMBERS = [
    *(
        "0",
        "-0",
        "-1",
        "1",
        "2",
        "60",
        "360",
        "0.0",
        "0.000000000000000000001",
        "1/0",
        "0/0",
        "1,234",
        "²",
        "٣",
    ),
    *(
        "1e99",
        "1e-99",
        "1e308",
        "1e-320",
        "1e999",
        "nan",
        "inf",
        "4294967296",
        "9" * 19,
        "9" * 59,
        "9" * 190,
        "9" * 5000,
    ),
]
PIECES = [
    *"()[]{}<>\"'\\|&;:,.=+-*/^°′″·½〃−＝１一#$%@~_\t\n\r\0\ufeff\u0304\u202e ",
    *(
        "\\\\",
        "\\frac",
        "\\sqrt",
        "log ",
        "sin ",
        "true",
        "[]",
        "{}",
        '""',
        "null",
        "</",
        "<!",
        "&#0;",
        "\n\n",
    ),
]
_TOKEN = re.compile(r"\d+(?:\.\d+)?|[^\W\d]+|.", re.DOTALL)


def mutated(text, chance):
    tokens = _TOKEN.findall(text)
    for _ in range(chance.choice([1, 1, 2, 3, 8])):
        at, length = chance.randrange(len(tokens) or 1), chance.choice([1, 1, 2, 5, 30])
        kind, numbers = chance.randrange(8), [n for n, token in enumerate(tokens) if token[0].isdigit()]
        if kind < 3 and numbers:
            tokens[chance.choice(numbers)] = chance.choice(NUMBERS)
        elif kind == 3:
            del tokens[at : at + length]
        elif kind == 4:
            tokens[at:at] = tokens[at : at + length] * chance.choice([1, 2, 300])
        elif kind == 5 and tokens:
            tokens[at] = chance.choice(tokens)
        else:
            tokens[at : at + chance.randrange(2)] = [chance.choice(PIECES)]
    return "".join(tokens)


def _notation(path):
    texts = path.read_text(encoding="utf-8").split("\n")
    for kind in ("auto", "angle", "bearing", "sexagesimal", "barred", "log+10"):
        parse_column(restore_leading_digits(texts), Notation(kind))
        for text in texts:
            with suppress(api.KensanError):
                printed = parse(text, Notation(kind))
                printed.like(printed.value + 7 * printed.unit)


def _formula(path):
    for text in path.read_text(encoding="utf-8").split("\n"):
        with suppress(api.KensanError):
            formula = Formula.parse(text)
            formula.floats(dict.fromkeys(formula.names, (1.5, 0, -2)))
            formula.exact(dict.fromkeys(formula.names, 3))


def _cell_formats(path):
    for number_format in path.read_text(encoding="utf-8").split("\n"):
        for value in (0, -1234.5, 1e-9, 1e20):
            shown(value, number_format)


def _workbook_parts():
    book, content = Workbook(), io.BytesIO()
    for row in (["n", "root"], [2, 1.414], [3, "=A3^0.5"]):
        book.active.append(row)
    book.active["B2"].number_format = "#,##0.000"
    book.save(content)
    with zipfile.ZipFile(content) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


_PARTS, _SHEET = _workbook_parts(), "xl/worksheets/sheet1.xml"


def _workbook(path):
    with zipfile.ZipFile(book := path.with_suffix(".xlsx"), "w") as archive:
        for name, text in (_PARTS | {_SHEET: path.read_bytes()}).items():
            archive.writestr(name, text)
    read_document(book)


def _ocr(path):
    discover(read_ocr(path, ScanOptions(), lambda page, png: path, ())[0])


def _stored(path):
    """Open the stored check, with this file of its folder changed."""
    shutil.copytree(SAMPLES, copy := path.parent / "samples", dirs_exist_ok=True)
    shutil.copyfile(path, copy / "checked" / path.name)
    api.export(copy / "checked")


def _whole_job(path):
    result = api.check(path, out=path.parent / "report")
    assert not any("the file (" in problem.cause for problem in result.problems), result.problems
    api.export(result, path.parent / "export")


def _sample(name, folder=SAMPLES):
    return Path(name).name, (folder / name).read_text(encoding="utf-8")


_VALUES = (
    "2.474 9924\n3,437.74677\n0434\n95° - 01' - 17''\n5' 32''.4\nSW 76°43'\n"
    "1̄.93822\n9.938 - 10\n2 1/4\n0;31,25"
)
_FORMULAS = (
    "x * sin(17°30'15\") / 2^-3 + exp(2) - if(x < 2, round(ln(x), 3), sum([1, x]))\n"
    "table_log_sin(x, 7, 60) + table_antilog(0.3, 5) + meridian_arc(35) + mod(7, 2) + trunc(x, 2)"
)
_FORMATS = '#,##0.000;(0.00);"nil"\n0.00E+00\n# ??/??\n[h]:mm:ss.0\n0"°"00\\\'\n[Red][<10]0.0%'

# The name and text of the file to damage, and what reads it.
TARGETS = {
    "notation": ("values.txt", _VALUES, _notation),
    "formula": ("formulas.txt", _FORMULAS, _formula),
    "cell-format": ("formats.txt", _FORMATS, _cell_formats),
    "workbook": ("sheet.xml", _PARTS[_SHEET], _workbook),
    "delimited": (*_sample("table.csv"), lambda path: discover(read_document(path))),
    "text": (*_sample("text.md"), lambda path: discover(read_document(path))),
    "spec": (
        *_sample("spec.toml"),
        lambda p: compare_tables(load_spec(p), read_document(SAMPLES / "table.csv")),
    ),
    "worksheet": (*_sample("worksheet.tsv"), lambda path: compare_worksheet(load_worksheet(path))),
    "traverse": (
        *_sample("traverse.csv", EXAMPLES),
        lambda path: api.traverse(path, out=path.parent / "out"),
    ),
    "network": (*_sample("network.csv", EXAMPLES), lambda path: api.adjust(path, out=path.parent / "out")),
    "gama": (*_sample("network.gkf"), api.adjust),
    "alto": (*_sample("alto.xml"), _ocr),
    "hocr": (*_sample("page.hocr"), _ocr),
    "page-xml": (*_sample("page.xml"), _ocr),
    "decisions": (*_sample("checked/decisions.jsonl"), _stored),
    "run": (*_sample("checked/run.json"), _stored),
    "table-report": (*_sample("table.csv"), _whole_job),
    "text-report": (*_sample("text.md"), _whole_job),
    "worksheet-report": (*_sample("worksheet.tsv"), _whole_job),
}


def attempt(target, text, folder):
    """Return the refusal, or None if the text was taken. Any other error passes through."""
    name, _, read = TARGETS[target]
    (folder / name).write_bytes(text.encode())
    try:
        with np.errstate(over="ignore", invalid="ignore"):  # as in a check
            read(folder / name)
    except api.KensanError as error:
        return str(error)
    return None
