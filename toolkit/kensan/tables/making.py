"""From a name and a range to a finished table."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby, product
from numbers import Real
from typing import get_args

import pandas as pd

from kensan.errors import KensanError, suggestion
from kensan.formula import Formula
from kensan.limits import TABLE_COLUMNS, TABLE_DIGITS, TABLE_ENTRIES
from kensan.notation import Rounding
from kensan.tables.arguments import (
    Number,
    Steps,
    argument_steps,
    decimal_places,
    number_text,
    parameter_values,
)
from kensan.tables.definitions import Column, Definition, definition_of
from kensan.tables.entries import Entries
from kensan.tables.parts import Part, parts_of
from kensan.tables.rounding import rounded_entries

Parameters = Mapping[str, Number | Iterable[Number]]

_PLACES_TO_AN_ENTRY = 25  # an entry of many places weighs as much as several short ones


@dataclass(frozen=True)
class ValueColumn:
    column: Column
    group: str  # the parameter values that set it apart from its like, such as "C=0.2"
    entries: Entries
    differences: Entries | None

    @property
    def heading(self) -> str:
        return f"{self.column.heading} {self.group}".strip()


@dataclass(frozen=True)
class Table:
    definition: Definition
    steps: Steps
    rounding: Rounding
    constants: Mapping[str, Fraction]  # the parameters that have one value
    columns: tuple[ValueColumn, ...]
    parts: tuple[Part, ...]

    def frame(self) -> pd.DataFrame:
        """Return the table as text: a row to an argument, argument first."""
        texts = {self.definition.argument.name: self.steps.texts()}
        for each in self.columns:
            texts[each.heading] = each.entries.texts()
            if each.differences is not None:
                texts[f"{each.heading} diff"] = each.differences.texts("")
                for part in self.parts:
                    texts[f"{each.heading} pp {part.label}"] = part.of(each.differences).texts("")
        return pd.DataFrame(texts)


def _settings(definition: Definition, given: Parameters) -> dict[str, list[Fraction]]:
    defaults = {each.name: each.default for each in definition.parameters}
    for name in given:
        if name not in defaults:
            hint = suggestion(name, defaults) or "It takes none."
            raise KensanError(f"The table {definition.name} has no parameter {name!r}. {hint}")
    return {name: parameter_values(name, values) for name, values in {**defaults, **given}.items()}


def _variants(
    definition: Definition, settings: Mapping[str, list[Fraction]]
) -> Iterator[tuple[Column, dict[str, Fraction]]]:
    """Yield each column with the parameter values it uses. Neighbours that use the same repeat together."""

    def names_in(column: Column) -> list[str]:
        return sorted(Formula.parse(column.formula).names & settings.keys())

    for names, neighbours in groupby(definition.columns, names_in):
        for values, column in product(product(*(settings[name] for name in names)), neighbours):
            yield column, dict(zip(names, values, strict=True))


def _check_options(places: int | None, rounding: str) -> None:
    if places is not None and not (isinstance(places, Real) and places >= 0 and places % 1 == 0):
        raise KensanError(f"The places must be a whole number from 0, not {places!r}.")
    if rounding not in get_args(Rounding):
        raise KensanError(
            f"There is no rounding rule {rounding!r}. {suggestion(rounding, get_args(Rounding))}"
        )


def _check_size(rows: int, columns: int, places: int) -> None:
    entries = rows * columns * (1 + places // _PLACES_TO_AN_ENTRY)
    for limit, amount in ((TABLE_DIGITS, places), (TABLE_COLUMNS, columns), (TABLE_ENTRIES, entries)):
        if amount > limit.value:
            raise KensanError(f"The table is too large: {limit.refusal(amount)}")


def _default_places(column: Column, steps: Steps) -> int:
    """Return the column's places, or for a power of the argument as many as make it exact."""
    return column.places + column.power * (decimal_places(steps.start, steps.step) or 0)


def make_table(
    name: str,
    start: Number | None = None,
    stop: Number | None = None,
    step: Number | None = None,
    *,
    places: int | None = None,
    rounding: Rounding = "nearest",
    differences: bool = False,
    proportional_parts: bool = False,
    parameters: Parameters | None = None,
) -> Table:
    """Compute a table for `write_table`. The arguments are those of `regenerate`."""
    definition = definition_of(name)
    _check_options(places, rounding)
    steps = argument_steps(definition.argument, start, stop, step)
    settings = _settings(definition, parameters or {})
    parts = parts_of(steps) if proportional_parts else ()
    differences = differences or proportional_parts
    width = len(definition.columns) * math.prod(map(len, settings.values())) * (1 + differences + len(parts))
    most_places = max(_default_places(column, steps) for column in definition.columns)
    _check_size(steps.count, width, most_places if places is None else int(places))

    # The last row's difference needs the value one step past the end.
    reach = replace(steps, count=steps.count + differences)
    constants = {key: values[0] for key, values in settings.items() if len(values) == 1}
    columns = []
    for column, used in _variants(definition, settings):
        wanted = _default_places(column, steps) if places is None else int(places)
        formula = Formula.parse(column.formula)
        entries = rounded_entries(formula, definition.argument.name, reach, used, wanted, rounding)
        group = " ".join(f"{key}={number_text(value)}" for key, value in used.items() if key not in constants)
        changes = entries.differences() if differences else None
        columns.append(ValueColumn(column, group, entries.first(steps.count), changes))
    return Table(definition, steps, rounding, constants, tuple(columns), parts)


def regenerate(
    name: str,
    start: Number | None = None,
    stop: Number | None = None,
    step: Number | None = None,
    *,
    places: int | None = None,
    rounding: Rounding = "nearest",
    differences: bool = False,
    proportional_parts: bool = False,
    parameters: Parameters | None = None,
) -> pd.DataFrame:
    """Return a table of the catalogue as text, correctly rounded: a row to an argument, argument first.

    `start` and `stop` are included. They and `step` are numbers, or text as books print it; angles are
    in degrees unless marked. `parameters` gives one value or several to a name, as {"C": [0.2, 0.3]}.
    What is left out takes the default that `catalogue()` shows.
    """
    return make_table(
        name,
        start,
        stop,
        step,
        places=places,
        rounding=rounding,
        differences=differences,
        proportional_parts=proportional_parts,
        parameters=parameters,
    ).frame()
