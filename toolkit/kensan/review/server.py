"""The HTTP side of a review. It answers only its own page, and serves only the report's folder."""

import json
import mimetypes
import secrets
import sys
from collections.abc import Callable
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from socketserver import TCPServer
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

from kensan.check.decisions import Conflict
from kensan.errors import InputError, KensanError
from kensan.review import requests
from kensan.review.desk import Desk
from kensan.review.page import render_page
from kensan.review.requests import Refusal
from kensan.review.scans import table_record

LARGEST_REQUEST = 16_000_000  # bytes; enough to decide on all that one page lists
_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


class ReviewServer(ThreadingHTTPServer):
    """Serves a folder that `check` wrote. Closing it brings the folder's report up to date."""

    allow_reuse_address = sys.platform != "win32"  # there, it would let two programs share the port

    def __init__(self, directory: Path, port: int, complain: Callable[[KensanError], None]) -> None:
        self.desk = Desk(directory, complain)
        self.root = directory.resolve()
        self.token = secrets.token_urlsafe(18)
        try:
            super().__init__(("127.0.0.1", port), _Handler)
        except OSError as error:
            cause = (error.strerror or str(error)).lower()
            raise KensanError(f"Cannot serve on port {port}: {cause}. Try another, or none.") from error

    @property
    def url(self) -> str:
        # With the token in the path, the report's relative links work as they do on disk.
        return f"http://127.0.0.1:{self.server_port}/{self.token}/"

    def server_bind(self) -> None:
        TCPServer.server_bind(self)  # HTTPServer would ask the DNS for this machine's name
        self.server_port = self.socket.getsockname()[1]

    def server_close(self) -> None:
        super().server_close()
        self.desk.write_report()


class _Handler(BaseHTTPRequestHandler):
    server: ReviewServer
    timeout = 30  # seconds that a silent connection may hold a thread

    def do_GET(self) -> None:
        self._answer(self._get)

    def do_POST(self) -> None:
        self._answer(self._post)

    def log_message(self, format: str, *args: Any) -> None:
        """Say nothing: every request holds the token."""

    def _answer(self, respond: Callable[[str], None]) -> None:
        try:
            respond(self._admitted_path())
        except Refusal as refusal:
            self._send_error(refusal.status, refusal)
        except Conflict as conflict:
            self._send_error(HTTPStatus.CONFLICT, conflict)
        except InputError as error:
            self._send_error(HTTPStatus.INTERNAL_SERVER_ERROR, error)
        except KensanError as error:
            self._send_error(HTTPStatus.BAD_REQUEST, error)
        except ConnectionError:
            pass  # a tab was closed or reloaded
        except Exception:
            failure = KensanError("kensan failed; see its terminal. Reload the page to see what it holds.")
            self._send_error(HTTPStatus.INTERNAL_SERVER_ERROR, failure)
            raise

    def _admitted_path(self) -> str:
        """Return the path after the token, if the request can only have come from our own page."""
        host, port = self.headers.get("Host"), self.server.server_port
        if host not in (f"127.0.0.1:{port}", f"localhost:{port}"):
            raise Refusal("This server answers only at the address that it printed.", HTTPStatus.FORBIDDEN)
        origin = self.headers.get("Origin")
        if origin != f"http://{host}" and (origin is not None or self.command == "POST"):
            raise Refusal("This server answers only its own page.", HTTPStatus.FORBIDDEN)
        token, slash, path = self.path.partition("?")[0].removeprefix("/").partition("/")
        if not (slash and secrets.compare_digest(token.encode(), self.server.token.encode())):
            raise Refusal("Open the whole address that `kensan review` last printed.", HTTPStatus.FORBIDDEN)
        return unquote(path)

    def _get(self, path: str) -> None:
        if path in ("", "index.html"):
            page = render_page(*self.server.desk.current())
            self._send(page.encode(errors="replace"), "text/html; charset=utf-8")
        elif path == "api/table":
            result, _ = self.server.desk.current()
            wanted = dict(parse_qsl(urlsplit(self.path).query))
            self._send_json(table_record(result, self.server.root, wanted))
        else:
            self._send_file(path)

    def _post(self, path: str) -> None:
        body = self._body()
        seen = requests.field(body, "seen", int)
        if path == "api/decide":
            saved = self.server.desk.decide(requests.choices(body), seen)
        elif path == "api/undo":
            saved = self.server.desk.undo(requests.field(body, "action", int), seen)
        else:
            raise Refusal("There is no such action.", HTTPStatus.NOT_FOUND)
        self._send_json(saved._asdict())

    def _body(self) -> object:
        try:
            length = int(self.headers.get("Content-Length", ""))
            if not 0 <= length <= LARGEST_REQUEST:
                raise Refusal("The request is too large.", HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
            return json.loads(self.rfile.read(length))
        except (ValueError, RecursionError) as error:
            raise Refusal("The request is not JSON of a stated length.") from error

    def _send_file(self, path: str) -> None:
        root = self.server.root
        if path == "findings.csv":
            self.server.desk.write_report()
        try:
            file = (root / path).resolve()
            content = file.read_bytes() if file.is_relative_to(root) and file.is_file() else None
        except (OSError, ValueError, RuntimeError):
            content = None
        if content is None:
            raise Refusal("The report's folder holds no such file.", HTTPStatus.NOT_FOUND)
        kind = mimetypes.guess_type(file.name)[0] or "application/octet-stream"
        # Whatever else lies in the folder must not run as our own page.
        self._send(content, kind, extra={"Content-Security-Policy": "sandbox allow-downloads"})

    def _send_json(self, value: object) -> None:
        self._send(json.dumps(value).encode(), "application/json")

    def _send_error(self, status: HTTPStatus, error: KensanError) -> None:
        self._send(str(error).encode(errors="replace"), "text/plain; charset=utf-8", status)

    def _send(
        self,
        content: bytes,
        kind: str,
        status: HTTPStatus = HTTPStatus.OK,
        extra: dict[str, str] | None = None,
    ) -> None:
        self.send_response(status)
        headers = {"Content-Type": kind, "Content-Length": str(len(content)), **_HEADERS, **(extra or {})}
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)
