"""The two promises: programs keep working, and stored files keep opening.

interface.json and samples/ are records of a release. Add to them, and change nothing that is there.
"""

import importlib
import inspect
import json
import re
import shutil
from pathlib import Path

import pytest
import typer

from kensan import api
from kensan.cli import app

TESTS = Path(__file__).parent
DOCS = TESTS.parent / "docs"
RECORD = json.loads((TESTS / "interface.json").read_text(encoding="utf-8"))


def named(path):
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(f"kensan.{module}"), name)


def options():
    commands = typer.main.get_command(app).commands
    return {
        name: sorted(flag for each in command.params for flag in each.opts if flag.startswith("-"))
        for name, command in commands.items()
    }


@pytest.mark.parametrize("path", RECORD["calls"])
def test_a_call_still_takes_its_arguments(path):
    """The record has the arguments in order, with * before the keywords and = after those with defaults."""
    signature, recorded = inspect.signature(named(path)), RECORD["calls"][path].split()
    names = [name.rstrip("=") for name in recorded if name != "*"]
    by_place = names[: recorded.index("*")] if "*" in recorded else names
    required = [name for name in recorded if name != "*" and not name.endswith("=")]
    assert signature.bind_partial(*by_place).arguments == {name: name for name in by_place}
    for given in (names, required):
        signature.bind(**dict.fromkeys(given))


@pytest.mark.parametrize("path", RECORD["attributes"])
def test_a_type_still_has_its_attributes(path):
    kind = named(path)
    assert set(RECORD["attributes"][path].split()) <= {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}


def test_the_commands_and_the_api_are_recorded_and_listed():
    manual = set(re.findall(r"`([\w-]+)`", (DOCS / "interface.md").read_text(encoding="utf-8")))
    assert options() == {name: flags.split() for name, flags in RECORD["commands"].items()}
    assert {flag for flags in options().values() for flag in flags} | set(api.__all__) <= manual
    assert {f"api.{name}" for name in api.__all__} <= {*RECORD["calls"], *RECORD["attributes"]}


@pytest.fixture
def samples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(TESTS / "samples", tmp_path / "samples"))


def test_a_spec_of_version_1(samples):
    result = api.check("table.csv", spec="spec.toml")
    assert result.errata["computed"].tolist() == ["2.02938", "10.536", "12996"]
    assert result.findings["verdict"].value_counts().to_dict() == {"ok": 60, "slip": 3, "damaged": 1}


def test_a_worksheet_of_version_1(samples):
    assert api.check("worksheet.tsv").errata["computed"].tolist() == ["9.808 0800"]


def test_a_folder_of_version_1_opens_and_is_checked_into_again(samples):
    expected = [
        ["675", "625", "confirmed", "A broken 2?"],
        ["12969", "12996", "proposed", ""],  # accepted, and that undone
        ["9.803 0800", "9.808 0800", "confirmed", ""],
    ]
    columns = ["printed", "corrected", "status", "note"]
    assert api.export("checked").corrections[columns].to_numpy().tolist() == expected
    again = api.check(["rendered.png", "table.csv", "worksheet.tsv"], out="checked")
    assert (again.problems, again.stale) == ((), ())
    assert api.export(again).corrections[columns].to_numpy().tolist() == expected
    assert Path("checked/findings.csv").read_text(encoding="utf-8").startswith(RECORD["findings.csv"])


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("spec.toml", "check table.csv --spec spec.toml"),
        ("worksheet.tsv", "check worksheet.tsv"),
        ("checked/run.json", "export checked"),
        ("checked/decisions.jsonl", "export checked"),
        ("checked/.kensan-files.jsonl", "check table.csv -o checked"),
    ],
)
def test_a_file_of_a_later_version_is_refused(name, command, samples, kensan):
    text = Path(name).read_text(encoding="utf-8")
    Path(name).write_text(re.sub(r'((?:format"?:|version =) ?)1', r"\g<1>99", text), encoding="utf-8")
    said = kensan(*command.split())
    assert (said.status, "Upgrade kensan" in said.err) == (2, True)


@pytest.mark.parametrize(
    "page", [TESTS.parent / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda p: p.name
)
def test_the_manual_has_no_broken_link(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
