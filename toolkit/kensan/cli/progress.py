"""Showing how far a batch has come: a bar in a terminal, and a line now and then in a log."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

import typer

from kensan.cli import console

_LOG_SECONDS = 10.0


class Pace:
    """Pages done and time left. The pages of an earlier run took no time, so they set no rate."""

    def __init__(self) -> None:
        self.done = self.total = self.resumed = 0
        self._began = 0.0

    def update(self, done: int, total: int, now: float) -> str:
        if self.done == self.total:  # a new series of pages
            self.resumed, self._began = done, now
        self.done, self.total = done, total
        text = f"{done:,} of {total:,} pages read"
        if not self.resumed < done < total:
            return text
        left = (now - self._began) / (done - self.resumed) * (total - done)
        return f"{text}, about {_duration(left)} left"


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours:,} h {minutes} min" if hours else f"{minutes} min"


@contextmanager
def showing_progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function that takes pages done and pages in all."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn

    terminal, pace, logged_at = Console(stderr=True), Pace(), monotonic()
    columns = (SpinnerColumn(), TextColumn("{task.description}"), BarColumn())
    bar = Progress(*columns, console=terminal, transient=True, disable=not terminal.is_terminal)
    task = bar.add_task(label, total=None)

    def show(done: int, total: int) -> None:
        nonlocal logged_at
        text = f"{label}: {pace.update(done, total, now := monotonic())}"
        # Never quite full, so that the spinner turns while the pages are checked.
        bar.update(task, completed=min(done, total - 0.01), total=total, description=text)
        if bar.disable and now - logged_at >= _LOG_SECONDS:
            console.remark(text)
            logged_at = now

    try:
        with bar:
            yield show
    except KeyboardInterrupt:
        kept = f" after {pace.done:,} of {pace.total:,} pages. Run the command again to resume"
        console.remark(f"kensan: stopped{kept if pace.done else ''}.")
        raise typer.Exit(console.ExitStatus.INTERRUPTED) from None
    if pace.resumed:
        console.say(f"Read before, and taken from the cache: {pace.resumed:,} of {pace.total:,} pages.")
