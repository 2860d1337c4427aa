"""The walk-through of docs/review.md: from a scanned page to an errata sheet."""

import json
import re
import runpy
import shlex
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

import pandas as pd

from kensan import api
from kensan.scan.sample import render_page


@contextmanager
def reviewing(arguments):
    command = [sys.executable, "-c", "from kensan.cli import main; main()", *arguments, "--no-open"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process, re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.kill()


def retype(tab, text=None):
    """Type a cell's text, or with none take the first other reading that is offered."""
    tab.locator("#review-crop").wait_for()
    tab.keyboard.press("Enter")
    if text:
        tab.fill("#review-text", text)
    else:
        tab.locator("#review-others button").wait_for()
        tab.keyboard.press("ArrowDown")
    tab.keyboard.press("Enter")
    tab.locator("#review-status", has_text="up to date").wait_for()


def test_decisions_outlive_a_kill_and_a_second_check(kensan, open_tab, examples, tmp_path, monkeypatch):
    manual = (examples.parent / "docs/review.md").read_text(encoding="utf-8")
    commands = re.search(r"```sh\n(.*?)```", manual, re.DOTALL)[1].splitlines()
    render, check, review, export = (shlex.split(command)[1:] for command in commands)
    shutil.copytree(examples, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", render)
    runpy.run_path(render[0], run_name="__main__")
    assert "1 erratum" in kensan(*check).out

    with reviewing(review) as (_, address):
        tab = open_tab(address)
        # The sample is read without fault, so a last-place difference stands in for a misreading.
        tab.click('table[data-source] tr[data-row="11"] > :nth-child(7)', position={"x": 2, "y": 2})
        retype(tab, "8238")
        tab.keyboard.press("w")
        assert "8404" in tab.inner_text("#review-value")
        tab.keyboard.press("c")
        tab.locator("#review-status", has_text=re.compile("^Saved$")).wait_for()

    with reviewing(review) as (process, new_address):
        tab.goto(new_address)
        assert tab.inner_text("#review-count") == "2 of 2 decided"
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=60)[1], process.returncode) == ("", 0)
    assert not tab.errors
    assert all(url.startswith((address, new_address, "data:")) for url in tab.addresses)

    assert "last place" not in kensan(*check).out
    assert kensan(*export).status == 0
    assert re.search(r"8404.*8494.*confirmed", (tmp_path / "stadia/export/errata.md").read_text("utf-8"))
    (printed,) = (tmp_path / "stadia/export").glob("**/*printed*/**/*.csv")
    cells = pd.read_csv(printed, header=None, dtype=str)
    assert (cells.iat[10, 5], cells.iat[11, 3]) == ("8238", "8404")


def test_a_cell_can_be_corrected_in_a_table_that_nothing_checked(serve, open_tab, logged, tmp_path):
    rows = [["Men", "Carts"], ["731", "48"], ["205", "917"], ["664", "73"], ["189", "350"]]
    render_page(rows, "Returns", tmp_path / "returns.png")
    assert api.check(tmp_path / "returns.png", out=tmp_path / "report").findings.empty
    # So clean a page leaves the recogniser no second choice, so it is given one.
    run = tmp_path / "report/run.json"
    offered = json.dumps([[2, 1, ["911"]]])
    run.write_text(re.sub(r'(?<="runners_up":).*?(?=,"exact")', offered, run.read_text()))
    tab = open_tab(serve(tmp_path / "report").url)
    tab.keyboard.press("p")
    tab.locator("td:focus").wait_for()
    for key in ("ArrowDown", "ArrowDown", "ArrowRight"):
        tab.keyboard.press(key)
    retype(tab)
    assert logged(tmp_path / "report") == [[("917", "misread", "911")]]
    assert tab.inner_text("td:focus") == "911"
    assert not tab.errors
