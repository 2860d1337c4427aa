"""What every way of running tasks takes and gives."""

from collections.abc import Callable, Generator, Iterable
from typing import Any

Task = Callable[..., Any]  # a function that can be imported by its name
Calls = Iterable[tuple[Any, tuple[Any, ...]]]  # a label and the arguments; drawn only as there is room
Outcomes = Generator[tuple[Any, Any], None, None]  # a label, and what the task returned or raised


class Lost(Exception):
    """Each worker that was given this task died."""


def outcome_of(task: Task, arguments: tuple[Any, ...]) -> Any:
    try:
        return task(*arguments)
    except Exception as error:
        return error
