"""Reading suites from JSON, with errors that name the file and the expectation."""

import json
import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from great_expectations.exceptions import GreatExpectationsError
from great_expectations.expectations.expectation import Expectation
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration
from great_expectations.expectations.registry import list_registered_expectation_implementations

from kensan import bundled
from kensan.check.flags import Flag
from kensan.errors import InputError, suggestion
from kensan.files import read_bytes

_COLUMN_KEYS = ("column", "column_A", "column_B", "column_list")
_CONDITION_EXAMPLE = (
    '{"type": "comparison", "column": {"name": "role"}, "operator": "==", "parameter": "value"}'
)


@dataclass(frozen=True, eq=False)
class Check:
    """One expectation of a suite."""

    expectation: Expectation
    place: str
    description: str
    flag: Flag | None
    columns: frozenset[str]  # those that it names


@dataclass(frozen=True, eq=False)
class Suite:
    path: Path
    name: str
    checks: tuple[Check, ...]
    parameters: dict[str, Any]


def load_suites(extra: Sequence[Path], columns: Collection[str]) -> list[Suite]:
    """Return the stored suites and then the user's, all checked against the columns on offer."""
    folder = bundled.VALIDATIONS / "suites"
    stored = sorted(folder.glob("*.json"))
    if not stored:
        raise InputError(folder, "the stored suites are missing, so nothing can be judged")
    paths = {path.resolve(): path for path in (*stored, *extra)}
    return [_load(path, columns) for path in paths.values()]


def _load(path: Path, columns: Collection[str]) -> Suite:
    try:
        content = json.loads(read_bytes(path))
    except json.JSONDecodeError as error:
        raise InputError(path, f"not JSON: {error.msg}", f"line {error.lineno}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(path, "not JSON text") from error
    entries = content.get("expectations") if isinstance(content, dict) else None
    if not isinstance(entries, list) or not entries:
        raise InputError(path, 'not a Great Expectations suite: it needs a list of "expectations"')
    parameters = content.get("suite_parameters") or {}
    if not isinstance(parameters, dict):
        raise InputError(path, '"suite_parameters" must be an object of names and values')
    checks = []
    for number, entry in enumerate(entries, 1):
        place = f"expectation {number}"
        try:
            checks.append(_check(entry, place, columns))
        except (GreatExpectationsError, ValueError, TypeError, KeyError, AttributeError) as error:
            raise InputError(path, str(error), place) from error
    return Suite(path, str(content.get("name") or path.stem), tuple(checks), parameters)


def _check(entry: Any, place: str, columns: Collection[str]) -> Check:
    if not isinstance(entry, dict) or not isinstance(entry.get("kwargs", {}), dict):
        raise ValueError('it must be an object with a "type" and "kwargs"')
    kind = str(entry.get("type") or entry.get("expectation_type") or "")
    _require(kind, list_registered_expectation_implementations(), "expectation type")
    # The form of the result is ours to choose: the diagnosis needs every flagged row.
    kwargs = {key: value for key, value in entry.get("kwargs", {}).items() if key != "result_format"}
    meta = entry.get("meta") or {}
    if "flags" in meta:
        _require(meta["flags"], list(Flag), "flag")
    settings = ", ".join(f"{key}={value}" for key, value in kwargs.items() if key != "row_condition")
    description = entry.get("description") or kwargs.get("description")
    with warnings.catch_warnings(action="ignore"):  # of older spellings that still work
        built = ExpectationConfiguration(kind, kwargs, meta=meta, description=description).to_domain_obj()
    named = [*_named_columns(kwargs), *_condition_columns(getattr(built, "row_condition", None))]
    for name in named:
        _require(name, columns, "column")
    return Check(
        built,
        place,
        str(description or f"{kind}({settings})"),
        Flag(meta["flags"]) if "flags" in meta else None,
        frozenset(named),
    )


def _require(word: Any, known: Collection[str], what: str) -> None:
    if not isinstance(word, str) or word not in known:
        raise ValueError(f"there is no {what} {word!r}. {suggestion(str(word), map(str, known))}")


def _named_columns(kwargs: dict[str, Any]) -> Iterator[Any]:
    for key in _COLUMN_KEYS:
        named = kwargs.get(key, [])
        yield from named if isinstance(named, list) else [named]


def _condition_columns(condition: Any) -> Iterator[Any]:
    """Yield a row condition's columns. A pandas query is refused, since pandas would run it as code."""
    if hasattr(condition, "conditions"):
        for part in condition.conditions:
            yield from _condition_columns(part)
    elif hasattr(condition, "column"):
        yield condition.column.name
        yield getattr(condition, "other_column", condition.column).name
    elif condition is not None:
        raise ValueError(f"a row_condition is never run as code. Write it like {_CONDITION_EXAMPLE}")
