"""`kensan review`: deciding on a report's findings in the browser."""

import os
import signal
import sys
from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import Annotated

import typer

from kensan.cli import console
from kensan.cores import keep_to_one_core


def review(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `kensan check` wrote.")],
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The port to serve on. With 0, any free one.")
    ] = 0,
    no_open: Annotated[bool, typer.Option("--no-open", help="Only print the address.")] = False,
) -> None:
    """Open a report in the browser, to decide on its findings."""
    keep_to_one_core()
    from kensan.review import ReviewServer

    with ReviewServer(folder, port, console.complain) as server, suppress(KeyboardInterrupt):
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, signal.default_int_handler)
        console.say(f"Review: {server.url}")
        console.say("Each decision is saved as you make it. Press Ctrl-C to stop.")
        if not no_open and _has_desktop():
            import webbrowser

            Thread(target=webbrowser.open, args=(server.url,), daemon=True).start()
        server.desk.current()  # a browser that comes meanwhile waits
        server.serve_forever()


def _has_desktop() -> bool:
    """Without one, Python would start a text browser in this terminal, and that cannot show the page."""
    return sys.platform in ("darwin", "win32") or any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    )
