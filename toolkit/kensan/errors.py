"""Errors that a user can act on. Unreadable input is an error; a misprint is a finding."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from os import PathLike


class KensanError(Exception):
    """Something kensan cannot do. The message is one line, fit to show as it is."""


class InputError(KensanError):
    """A file that cannot be used, with the place in it and the cause."""

    def __init__(self, source: str | PathLike[str], cause: str, place: str = "") -> None:
        # All three go to the base class so that the error survives pickling between workers.
        super().__init__(source, cause, place)
        self.source = str(source)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        where = f"{self.source}, {self.place}" if self.place else self.source
        return f"{where}: {' '.join(self.cause.split())}"


def described(error: Exception) -> str:
    """Put a failure that nobody foresaw into a few words."""
    return "out of memory" if isinstance(error, MemoryError) else f"{type(error).__name__}: {error}"


@contextmanager
def failing_alone(source: str | PathLike[str], verb: str) -> Iterator[None]:
    """Lay any failure at this input's door, so that a batch can name it and go on."""
    try:
        yield
    except KensanError:
        raise
    except Exception as error:
        raise InputError(source, f"cannot {verb} the file ({described(error)})") from error


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known word, or lists them when they are few."""
    choices = sorted(known)
    if close := get_close_matches(word, choices, n=1):
        return f"Did you mean {close[0]!r}?"
    return f"Use one of: {', '.join(choices)}." if 0 < len(choices) <= 24 else ""
