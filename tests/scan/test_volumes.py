"""Batches: what fails is named, the rest is done, and nothing of the user's is lost."""

import os
import re
import signal
import subprocess
import sys
import time

import pytest
from PIL import Image

from kensan import api
from kensan.cli.progress import Pace
from kensan.scan import task
from kensan.scan.sample import render_page
from kensan.workers import Lost, Workers
from volumes import MISPRINTED, PAGES, die_once, read_or_die, squares, volume

TABLE = "n,square\n" + "".join(f"{n},{n * n + 50 * (n == 20)}\n" for n in range(11, 31))
posix = pytest.mark.skipif(os.name != "posix", reason="sends signals")


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    return volume(tmp_path_factory.mktemp("book") / "book.pdf")


@pytest.fixture
def page(tmp_path):
    render_page(squares(0), "Squares", tmp_path / "page.png")
    return tmp_path / "page.png"


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and ".kensan-cache" not in path.parts)
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def test_results_do_not_depend_on_jobs(book, tmp_path):
    results = [api.check(book, out=tmp_path / str(jobs), jobs=jobs) for jobs in (1, 3)]
    assert results[0].errata["printed"].tolist() == MISPRINTED
    assert contents(tmp_path / "1") == contents(tmp_path / "3")


@posix
@pytest.mark.parametrize(("stop", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_stopped_run_resumes(book, kensan, tmp_path, stop, status):
    out = tmp_path / "out"
    command = [sys.executable, "-m", "kensan", "scan", book, "-o", out]
    # A shell starts its background jobs deaf to Ctrl-C.
    hearing = lambda: signal.signal(signal.SIGINT, signal.default_int_handler)  # noqa: E731
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=hearing) as run:
        while run.poll() is None and not (out / "book-p2-t1.csv").exists():
            time.sleep(0.005)
        run.send_signal(getattr(signal, stop))
        assert "Traceback" not in run.stderr.read()
    assert run.returncode == status
    kept = len(list(out.glob("*.csv")))
    resumed = int(re.search(r"from the cache: (\d+) of", kensan("scan", book, "-o", out).out)[1])
    assert 2 <= kept <= resumed < PAGES
    assert kensan("scan", book, "-o", tmp_path / "whole").status == 0
    assert contents(out) == contents(tmp_path / "whole")


def test_the_cache_is_keyed_by_content_options_and_version(page, tmp_path, monkeypatch):
    def was_cached(path=page, **options):
        steps = []
        api.scan(path, tmp_path / "out", progress=lambda *step: steps.append(step), **options)
        return steps[0] == (1, 1)

    assert [was_cached(), was_cached()] == [False, True]
    page = page.rename(tmp_path / "renamed.png")
    assert was_cached(page)
    assert not was_cached(page, region="0%,0%,100%,90%")
    for entry in (tmp_path / "out/.kensan-cache").glob("*.json"):
        entry.write_text(entry.read_text().replace("144", "999"))
    assert [was_cached(page), was_cached(page)] == [False, True]
    render_page(squares(1), "Squares", page)
    assert not was_cached(page)
    monkeypatch.setattr("kensan.cache._software", lambda: ["a later version"])
    assert not was_cached(page)


def test_a_page_that_kills_its_worker_is_named_and_the_rest_is_done(book, kensan, tmp_path, monkeypatch):
    monkeypatch.setattr(task, "scan_page", read_or_die)
    (tmp_path / "empty.csv").touch()
    said = kensan("check", book, tmp_path / "empty.csv", "-o", tmp_path / "out", "--jobs", 2)
    assert said.status == 2
    assert "2 errata" in said.out
    report = (tmp_path / "out/index.html").read_text(encoding="utf-8")
    for complaint in ("page 2", "each worker that read this page died", "the file is empty"):
        assert complaint in said.err
        assert complaint in report


def test_a_worker_that_dies_once_costs_nothing(tmp_path):
    outcomes = dict(Workers(2).run(die_once, [(n, (tmp_path / "died", n)) for n in range(5)]))
    assert outcomes == {n: n * n for n in range(5)}
    assert (tmp_path / "died").exists()
    assert isinstance(dict(Workers(1).run(os._exit, [("always", (3,))]))["always"], Lost)


def test_a_fault_in_checking_one_file_spares_the_others(tmp_path, monkeypatch):
    from kensan.check import run

    def discover(document, *others, real=run.discover):
        return 1 / 0 if "bad" in document.source else real(document, *others)

    monkeypatch.setattr(run, "discover", discover)
    for name in ("bad.csv", "good.csv"):
        (tmp_path / name).write_text(TABLE)
    result = api.check(tmp_path)
    assert [problem.source for problem in result.problems] == [str(tmp_path / "bad.csv")]
    assert result.errata["printed"].tolist() == ["450"]


def test_inputs_of_one_name_stay_apart_across_runs(tmp_path):
    for number, folder in enumerate("ab"):
        render_page(squares(number), "Squares", tmp_path / folder / "page.png")
        api.scan(tmp_path / folder, tmp_path / "out")
    tables = [(tmp_path / "out" / name).read_text() for name in ("page-p1-t1.csv", "b/page-p1-t1.csv")]
    assert [text.splitlines()[1] for text in tables] == [",".join(squares(n)[1]) for n in (0, 1)]


@pytest.mark.parametrize("name", ["index.html", "findings.csv", "run.json"])
def test_a_strangers_file_is_not_overwritten(name, kensan, tmp_path):
    (tmp_path / "t.csv").write_text(TABLE)
    (tmp_path / name).write_text("mine")
    said = kensan("check", tmp_path / "t.csv", "-o", tmp_path)
    assert (said.status, "kensan did not make this file" in said.err) == (2, True)
    assert contents(tmp_path) == {"t.csv": TABLE.encode(), name: b"mine"}


def test_an_input_is_not_overwritten(kensan, tmp_path):
    (tmp_path / "findings.csv").write_text(TABLE)
    said = kensan("check", tmp_path / "findings.csv", "-o", tmp_path)
    assert (said.status, "would overwrite this input" in said.err) == (2, True)
    assert (tmp_path / "findings.csv").read_text() == TABLE


def test_a_table_that_the_user_corrected_is_kept(page, kensan, tmp_path):
    kensan("scan", page, "-o", tmp_path / "out")
    (table := tmp_path / "out/page-p1-t1.csv").write_text("corrected")
    assert kensan("scan", page, "-o", tmp_path / "out").status == 0
    render_page(squares(1), "Squares", page)
    said = kensan("scan", page, "-o", tmp_path / "out")
    assert (said.status, "has been edited" in said.err, table.read_text()) == (2, True, "corrected")


def test_the_tables_of_a_page_that_changed_are_removed(page, tmp_path):
    api.scan(page, tmp_path / "out")
    Image.new("L", (300, 300), 255).save(page)
    api.scan(page, tmp_path / "out")
    assert list((tmp_path / "out").rglob("*.csv")) == []


def test_a_failed_write_leaves_the_old_report_whole(tmp_path, monkeypatch):
    (tmp_path / "t.csv").write_text(TABLE)
    api.check(tmp_path / "t.csv", out=tmp_path / "out")
    before = contents(tmp_path / "out")

    def full_disk(frame):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("kensan.sheets._lines", full_disk)
    with pytest.raises(api.InputError, match=r"findings\.csv: cannot write: no space"):
        api.check(tmp_path / "t.csv", out=tmp_path / "out")
    assert contents(tmp_path / "out") == before


def test_time_left_goes_by_the_pages_read_in_this_run():
    pace = Pace()
    assert pace.update(400, 1000, now=0) == "400 of 1,000 pages read"
    assert pace.update(410, 1000, now=60) == "410 of 1,000 pages read, about 59 min left"
