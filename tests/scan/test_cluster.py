"""Pages on a Dask cluster on loopback, started as the manual says."""

import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from kensan import api
from kensan.scan import ScanOptions
from kensan.scan.decode import decode_page
from kensan.scan.sources import Sender
from volumes import MISPRINTED, PAGES, volume

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(tmp_path):
    """Yield the address and the workers. In their folder, no relative path leads to a page."""
    (folder := tmp_path / "elsewhere").mkdir()
    with ExitStack() as stack:

        def start(*arguments):
            local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", *arguments, *local]
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        scheduler, file = start("scheduler", "--port", "0", "--scheduler-file", "at.json"), folder / "at.json"
        while not (file.exists() and file.read_text().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        workers = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, workers


def test_a_worker_killed_midway_changes_no_finding(cluster, tmp_path, monkeypatch):
    address, workers = cluster
    monkeypatch.chdir(tmp_path)
    book = volume(Path("book.pdf"))

    def kill_midway(done, total):
        if done == PAGES // 3:
            workers[0].kill()

    spread = api.check(book, scheduler=address, progress=kill_midway)
    assert workers[0].wait() != 0
    assert spread.problems == ()
    assert spread.errata["printed"].tolist() == MISPRINTED
    assert spread.findings.equals(api.check(book).findings)


@pytest.mark.parametrize("suffix", [".pdf", ".tif"])
def test_a_page_that_is_sent_needs_no_file(suffix, tmp_path):
    shades = np.random.default_rng(0).integers(0, 256, (3, 60, 40), np.uint8)
    first, *others = map(Image.fromarray, shades)
    first.save(path := tmp_path / f"book{suffix}", save_all=True, append_images=others)
    sent, own = Sender(path, 3, ScanOptions()).page(2), decode_page(path, 2, ScanOptions())
    path.unlink()
    assert np.array_equal(sent.decode(ScanOptions()).grey, own.grey)


def test_a_scheduler_that_does_not_answer_is_named(kensan, tmp_path, monkeypatch):
    monkeypatch.setattr("kensan.workers.cluster.CONNECT_SECONDS", 0.2)
    Image.new("L", (50, 50), 255).save(tmp_path / "page.png")
    with socket.socket() as held:  # ours, and not listening
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        said = kensan("scan", tmp_path / "page.png", "-o", tmp_path / "out", "--scheduler", address)
    assert (said.status, f"No scheduler answers at {address}" in said.err) == (2, True)
