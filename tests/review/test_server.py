"""The server's guards, tried only against the server that each test starts."""

import json
from http.client import HTTPConnection

import pandas as pd
import pytest

from kensan import api
from kensan.review.server import LARGEST_REQUEST


def ask(server, path, body=None, **headers):
    connection = HTTPConnection("127.0.0.1", server.server_port)
    headers = {"Origin": f"http://127.0.0.1:{server.server_port}"} | headers
    content = body if body is None or isinstance(body, bytes) else json.dumps(body)
    connection.request(
        "GET" if body is None else "POST",
        path if path.startswith("/") else f"/{server.token}/{path}",
        content,
        {name.replace("_", "-"): value for name, value in headers.items() if value},
    )
    response = connection.getresponse()
    answer = response.status, response.read().decode()
    connection.close()
    return answer


def confirmation(folder, **changes):
    place = {"line": 4, "page": None, "table": 1, "row": 4, "column": 2}
    target = {"source": str(folder.parent / "squares.csv"), **place, "printed": "194", "turn": 0}
    return {"seen": 0, "choices": [{"target": target, "kind": "confirmed", "text": "", "note": ""} | changes]}


def test_only_its_own_page_is_answered(squares, serve):
    server, body = serve(squares), confirmation(squares)
    refused = [
        ask(server, "/"),
        ask(server, "/findings.csv"),
        ask(server, "/wrong/api/decide", body),
        ask(server, "", Host=f"elsewhere.invalid:{server.server_port}", Origin=None),
        ask(server, "", Origin="http://elsewhere.invalid"),
        ask(server, "api/decide", body, Origin="null"),
        ask(server, "api/decide", body, Origin=None),
    ]
    assert [status for status, _ in refused] == [403] * len(refused)
    assert not any(server.token in text for _, text in refused)
    assert not (squares / "decisions.jsonl").exists()
    assert ask(server, "api/decide", body)[0] == 200


def test_nothing_outside_the_folder_is_served(squares, serve):
    outside = squares.parent / "squares.csv"
    (squares / "link.csv").symlink_to(outside)
    server = serve(squares)
    for path in (
        "../squares.csv",
        "%2e%2e%2fsquares.csv",
        f"/{server.token}/{outside}",
        "link.csv",
        "%00",
        ".",
    ):
        assert ask(server, path)[0] == 404, path
    assert ask(server, "findings.csv")[1].lstrip("\ufeff").startswith("source,")


def test_a_bad_request_saves_nothing(squares, serve):
    server = serve(squares)
    wrong = [confirmation(squares, **change) for change in ({"kind": "maybe"}, {"text": 1}, {"target": {}})]
    for body in (b"{", b"[" * 5000, [], {"seen": 0, "choices": []}, {"seen": "0"}, *wrong):
        assert ask(server, "api/decide", body)[0] == 400, body
    assert ask(server, "api/undo", {"seen": 0, "action": 7})[0] == 400
    assert ask(server, "api/decide", b"", Content_Length=str(LARGEST_REQUEST + 1))[0] == 413
    assert not (squares / "decisions.jsonl").exists()


def test_closing_brings_the_report_up_to_date(squares, serve):
    server = serve(squares)
    ask(server, "api/decide", confirmation(squares))
    server.shutdown()
    server.server_close()
    decided = pd.read_csv(squares / "findings.csv", dtype=str).dropna(subset="decision")
    assert decided[["printed", "decision", "correction"]].to_numpy().tolist() == [["194", "confirmed", "144"]]


def test_a_newer_check_is_not_written_over(squares, serve):
    server, table = serve(squares), squares.parent / "squares.csv"
    ask(server, "")
    table.write_text(table.read_text() + "31,961\n")
    api.check(table, spec=table.with_suffix(".toml"), out=squares)
    ask(server, "api/decide", confirmation(squares))
    findings = ask(server, "findings.csv")[1]
    assert ",961," in findings
    assert "confirmed" in findings


@pytest.mark.parametrize("name", ["missing", "."])
def test_a_folder_without_a_check_is_refused(kensan, tmp_path, name):
    run = kensan("review", tmp_path / name, "--no-open")
    assert (run.status, run.out) == (2, "")
    assert "kensan check" in run.err


def test_a_port_in_use_is_named(kensan, squares, serve):
    port = serve(squares).server_port
    run = kensan("review", squares, "--no-open", "--port", port)
    assert run.status == 2
    assert f"port {port}" in run.err
