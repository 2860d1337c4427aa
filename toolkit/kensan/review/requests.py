"""What the page sends, checked before any of it reaches the decisions file."""

from http import HTTPStatus
from types import UnionType
from typing import Any, get_args

from kensan.check.decisions import PLACE, Choice, Kind, Target
from kensan.errors import KensanError

_KINDS = get_args(Kind)


class Refusal(KensanError):
    """A request that is not answered, and the status that says so."""

    def __init__(self, message: str, status: HTTPStatus = HTTPStatus.BAD_REQUEST) -> None:
        super().__init__(message)
        self.status = status


def field(record: object, name: str, kind: type | UnionType) -> Any:
    """Return a field of a JSON object, which must be of the given type."""
    if not isinstance(record, dict):
        raise Refusal(f"The request lacks an object with {name!r}.")
    value = record.get(name)
    if not isinstance(value, kind) or isinstance(value, bool):
        raise Refusal(f"The request's {name!r} is missing or of the wrong type.")
    return value


def choices(body: object) -> list[Choice]:
    records = field(body, "choices", list)
    if not records:
        raise Refusal("The request decides nothing.")
    return [_choice(record) for record in records]


def _choice(record: object) -> Choice:
    kind = field(record, "kind", str)
    if kind not in _KINDS:
        raise Refusal(f"A decision is one of: {', '.join(_KINDS)}.")
    named = field(record, "target", dict)
    target = Target(
        source=field(named, "source", str),
        printed=field(named, "printed", str),
        turn=field(named, "turn", int),
        **{name: field(named, name, int | None) for name in PLACE[1:]},
    )
    return Choice(target, kind, field(record, "text", str), field(record, "note", str))
