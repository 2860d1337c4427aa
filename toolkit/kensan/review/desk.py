"""A report's folder, shared between the server's threads and kept up to date on disk."""

from collections.abc import Callable, Sequence
from pathlib import Path
from threading import Lock, Timer
from typing import NamedTuple

from kensan.check.decisions import Choice
from kensan.check.folder import Folder
from kensan.check.job import job_file
from kensan.check.result import Result
from kensan.errors import KensanError
from kensan.report import write_report

_QUIET_SECONDS = 2.0  # the report is rewritten at a pause, so that a run of decisions does not wait on it


class Saved(NamedTuple):
    version: int  # also names the action, for undoing it
    behind: bool  # another tab has decided something that this one has not seen


class Desk:
    def __init__(self, directory: Path, complain: Callable[[KensanError], None]) -> None:
        job_file(directory)  # a wrong folder is refused at once, though opening a right one takes a while
        self._directory = directory
        self._complain = complain
        self._opened: tuple[int, Folder] | None = None  # with the time of the check that it repeats
        self._deciding = Lock()
        self._writing = Lock()
        self._timer: Timer | None = None
        # A server that was killed may have left decisions that the report on disk lacks.
        self._written_version = 0

    def current(self) -> tuple[Result, int]:
        """Return the result with every decision applied, and its version."""
        with self._deciding:
            folder = self._folder()
            return folder.result, folder.version

    def decide(self, choices: Sequence[Choice], seen: int) -> Saved:
        return self._save(lambda folder: folder.decide(choices, seen), seen)

    def undo(self, action: int, seen: int) -> Saved:
        return self._save(lambda folder: folder.undo(action, seen), seen)

    def write_report(self) -> None:
        """Rewrite the report on disk if it lacks a decision."""
        with self._writing:
            if self._opened is None:
                return
            try:
                result, version = self.current()
                if version != self._written_version:
                    write_report(result, self._directory)
                    self._written_version = version
            except KensanError as error:
                self._complain(error)

    def _folder(self) -> Folder:
        """Open the folder, and again after each new check into it, whose report must not be written over."""
        checked_at = job_file(self._directory).stat().st_mtime_ns
        if self._opened is None or self._opened[0] != checked_at:
            self._opened = checked_at, Folder(self._directory)
        return self._opened[1]

    def _save(self, act: Callable[[Folder], int], seen: int) -> Saved:
        with self._deciding:
            version = act(self._folder())
            if self._timer:
                self._timer.cancel()
            self._timer = Timer(_QUIET_SECONDS, self.write_report)
            self._timer.daemon = True
            self._timer.start()
            return Saved(version, version != seen + 1)
