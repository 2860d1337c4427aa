import json
from threading import Thread

import pytest

from kensan import api
from kensan.review import ReviewServer

MISPRINTS = {12: "194", 15: "275", 18: "374"}


@pytest.fixture
def squares(tmp_path):
    """The folder of a check on a table of squares with three misprints."""
    rows = "".join(f"{n},{MISPRINTS.get(n, n * n)}\n" for n in range(10, 31))
    (tmp_path / "squares.csv").write_text(f"n,square\n{rows}")
    (tmp_path / "squares.toml").write_text('rows = "n"\nformula = "n^2"\n')
    api.check(tmp_path / "squares.csv", spec=tmp_path / "squares.toml", out=tmp_path / "report")
    return tmp_path / "report"


@pytest.fixture
def serve():
    """Start a server on a folder, in this process. It is stopped after the test."""
    servers, complaints = [], []

    def start(folder):
        servers.append(server := ReviewServer(folder, 0, complaints.append))
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        return server

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()
    assert not complaints


@pytest.fixture
def open_tab(browser):
    """Open an address. The tab's `errors` and `addresses` gather what it logs and asks for."""
    context = browser.new_context()
    context.set_default_timeout(40_000)

    def open_(address):
        tab = context.new_page()
        tab.errors, tab.addresses = [], []
        tab.on("pageerror", lambda error: tab.errors.append(str(error)))
        tab.on("console", lambda message: message.type == "error" and tab.errors.append(message.text))
        tab.on("request", lambda request: tab.addresses.append(request.url))
        tab.goto(address)
        return tab

    yield open_
    context.close()


@pytest.fixture
def logged():
    """Read a folder's decisions file: for each action, what it decides or the action that it undoes."""

    def read(folder):
        lines = map(json.loads, (folder / "decisions.jsonl").read_text(encoding="utf-8").splitlines())
        return [
            line.get("undo") or [(each["printed"], each["kind"], each["text"]) for each in line["decide"]]
            for line in lines
        ]

    return read
