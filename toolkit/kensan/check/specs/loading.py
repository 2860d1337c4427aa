"""Reading a spec file, and telling its author of any mistake in it."""

import re
import tomllib
from dataclasses import fields, replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, get_args

from kensan.check.differences import HIGHEST_ORDER
from kensan.check.specs.keys import Keys
from kensan.check.specs.model import NEIGHBOURS, Argument, Damage, Direction, Part, Region, Spec, Total, Value
from kensan.errors import InputError, suggestion
from kensan.formula import Formula, FormulaError
from kensan.notation import Notation, Rounding
from kensan.notation.printed import Kind
from kensan.read import read_text

VERSION = 1

_WIDE_SPACE = re.compile("[\xa0\u3000]")  # from web pages and East Asian keyboards; TOML refuses them
_NOTATION = ("notation", "decimal", "implied_places", "abbreviated", "running_sign")
_STYLE = (*_NOTATION, "rounding", "tolerance")
_REGION = tuple(field.name for field in fields(Region))
_LAYOUT = ("where", "damaged", "heading_rows", "blocks", "split", "join", "stacked")
_PART = ("rows", "columns", "formula", "values", "constants", "totals", *_LAYOUT, *_STYLE)


def load_spec(path: str | Path) -> Spec:
    """Read a table spec from a TOML file."""
    try:
        entries = tomllib.loads(_WIDE_SPACE.sub(" ", read_text(Path(path))), parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        advice = 'Write one key to a line, with text in quotes: rows = "depth".'
        raise InputError(path, f"not valid TOML: {error}. {advice}") from error
    return spec_from(entries, str(path))


def spec_from(entries: dict[str, Any], source: str) -> Spec:
    """Build a spec from the keys of its TOML file."""
    top = Keys(source, entries)
    if (version := top.whole("version", 1) or VERSION) > VERSION:
        raise top.error("version", f"this kensan reads version {VERSION}, not {version}. Upgrade kensan.")
    top.allow(("version", "title", "notes", "part", *_PART))
    parts = [replace(keys, parent=top) for keys in top.tables("part")]
    for keys in parts:
        keys.allow(_PART)
    return Spec(source, tuple(map(_part, parts or [top])), top.text("title"), _notes(top))


def _notes(keys: Keys) -> tuple[str, ...]:
    notes = keys.get("notes", [])
    listed = notes if isinstance(notes, list) else [notes]
    if not all(isinstance(note, str) for note in listed):
        raise keys.error("notes", "should be text in quotes, or a list of such texts.")
    return tuple(listed)


def _part(keys: Keys) -> Part:
    # A part adds to the constants and the damage of the whole spec; any other key it replaces.
    levels = [replace(level, parent=None) for level in (keys.parent, keys) if level]
    constants: dict[str, Fraction] = {}
    for level in levels:
        table = level.table("constants")
        for name in table.entries:
            constants[_name(table, name, name, set())] = table.number(name, constants) or Fraction(0)
    taken = set(constants)
    rows, columns = _argument(keys, "rows", "column", taken), _argument(keys, "columns", "row", taken)
    values = _values(keys, taken)
    if (columns or keys.flag("stacked")) and all(value.column for value in values):
        raise keys.error("values", "one value must repeat under the headings. Take away its `column`.")
    _check_standing_alone(keys, values, columns)
    placed = [value.column for value in values if value.column] + ([rows.position or 1] if rows else [])
    if len(set(placed)) < len(placed):
        raise keys.error("values", "two things claim one column. The row argument is in column 1 by default.")
    return Part(
        values=values,
        rows=rows,
        columns=columns,
        constants=tuple(constants.items()),
        totals=tuple(_total(replace(total, parent=keys)) for total in keys.tables("totals")),
        where=_region(keys.table("where")),
        damaged=tuple(_damage(damage) for level in levels for damage in level.tables("damaged")),
        heading_rows=keys.whole("heading_rows", 0),
        blocks=keys.whole("blocks", 1, 1000) or 1,
        split=keys.flag("split"),
        join=keys.ranges("join"),
        stacked=keys.flag("stacked"),
    )


def _check_standing_alone(keys: Keys, values: tuple[Value, ...], columns: Argument | None) -> None:
    varying = {columns.name, *(value.name for value in values if not value.column)} if columns else set()
    for value in values:
        if value.column and value.formula and (used := sorted(value.formula.names & varying)):
            advice = "For the sum or mean of a row, use [[totals]]."
            raise keys.table("values").error(
                value.name, f"stands once in a row, but {used[0]!r} changes along it. {advice}"
            )


def _name(keys: Keys, key: str, name: str, taken: set[str]) -> str:
    """Claim a name, which a formula must be able to use."""
    try:
        usable = Formula.parse(name).names == {name}
    except FormulaError:
        usable = False
    if not usable or name.startswith(tuple(NEIGHBOURS)):
        advice = "Use one word, such as depth, that does not already mean something in a formula."
        raise keys.error(key, f"{name!r} cannot be a name. {advice}")
    if name in taken:
        raise keys.error(key, f"the name {name!r} is used twice. Rename one of them.")
    taken.add(name)
    return name


def _notation(keys: Keys, decimal: str = "") -> Notation:
    return Notation(
        kind=keys.choice("notation", get_args(Kind), "auto"),
        decimal=keys.choice("decimal", (".", ","), decimal),
        implied_places=keys.whole("implied_places", 0, 100),
    )


def _argument(part: Keys, key: str, position_key: str, taken: set[str]) -> Argument | None:
    if key not in part:
        return None
    decimal = _notation(part).decimal
    if isinstance(part.get(key), str):
        return Argument(_name(part, key, part.text(key), taken), Notation(decimal=decimal))
    if not isinstance(part.get(key), dict):
        raise part.error(
            key, f'should name the argument: {key} = "x", or {key} = {{ name = "x", step = 1 }}.'
        )
    keys = part.table(key)
    keys.allow(("name", "step", "from", "to", "values", position_key, *_NOTATION))
    if "name" not in keys:
        raise keys.error("name", 'is missing. Give the argument a name for the formulas: name = "x".')
    step, first, last = keys.number("step"), keys.number("from"), keys.number("to")
    if step == 0 or (step is None and (first, last) != (None, None)):
        raise keys.error("step", "should be what each argument adds to the one before, such as 1 or -0.5.")
    if step and first is not None and last is not None and (last - first) / step < 0:
        raise keys.error("step", "does not lead from `from` to `to`. Change its sign.")
    return Argument(
        name=_name(keys, "name", keys.text("name"), taken),
        notation=_notation(keys, decimal),
        abbreviated=keys.flag("abbreviated"),
        running_sign=keys.flag("running_sign"),
        position=keys.whole(position_key, 1, 10_000),
        step=step,
        first=first,
        last=last,
        values=keys.numbers("values"),
    )


def _values(part: Keys, taken: set[str]) -> tuple[Value, ...]:
    stated = {"formula", "values"} & set(part.entries) or {
        key for key in ("formula", "values") if key in part
    }
    if len(stated) != 1 or (stated == {"values"} and not part.table("values").entries):
        advice = 'Give either formula = "..." for every value, or [values] with a line for each column.'
        raise part.error(
            "formula", f"{'stands beside `values`' if len(stated) > 1 else 'is missing'}. {advice}"
        )
    if stated == {"formula"}:
        formula = _formula(part, "formula", taken, ["value"])
        return (replace(_style(part, "value"), formula=formula),)
    table = part.table("values")
    for name in table.entries:
        _name(table, name, name, taken)
    read = [
        name for name, entry in table.entries.items() if not (isinstance(entry, dict) and "skip" in entry)
    ]
    known = taken - set(table.entries)
    return tuple(_value(part, table, name, known, read) for name in table.entries)


def _value(part: Keys, table: Keys, name: str, known: set[str], read: list[str]) -> Value:
    if name in _PART and not isinstance(table.get(name), dict):
        raise table.error(name, "is a key of the whole spec. Move it above the [values] line.")
    if isinstance(table.get(name), str):
        return replace(_style(part, name), formula=_formula(table, name, known, read, name))
    if not isinstance(table.get(name), dict):
        raise table.error(name, "should be a formula in quotes, or { given = true }.")
    keys = table.table(name)
    keys.allow(("formula", "smooth", "given", "skip", "column", *_STYLE))
    order = None if isinstance(keys.get("smooth"), bool) else keys.whole("smooth", 2, HIGHEST_ORDER)
    smooth = bool(keys.get("smooth"))
    if ("formula" in keys) + smooth + keys.flag("given") + bool(keys.text("skip")) != 1:
        choices = 'formula = "...", smooth = true, given = true and skip = "the reason"'
        raise table.error(name, f"needs exactly one of {choices}.")
    return replace(
        _style(replace(keys, parent=part), name),
        formula=_formula(keys, "formula", known, read, name) if "formula" in keys else None,
        smooth=smooth,
        order=order,
        skip=keys.text("skip"),
        column=keys.whole("column", 1, 10_000),
    )


def _formula(keys: Keys, key: str, known: set[str], read: list[str], own: str = "value") -> Formula:
    formula = keys.formula(key)
    usable = known | (set(read) - {own})
    neighbours = {prefix + name for prefix in NEIGHBOURS for name in {*read, *known}}
    if unknown := sorted(formula.names - usable - neighbours):
        if unknown[0] == own:
            raise keys.error(key, f"{own!r} cannot be computed from itself. Did you mean 'above_{own}'?")
        advice = suggestion(unknown[0], usable) or f'Name the argument: rows = "{unknown[0]}".'
        raise keys.error(key, f"{unknown[0]!r} is not an argument, a constant or a value. {advice}")
    return formula


def _style(keys: Keys, name: str) -> Value:
    """Return a value with no rule yet: how it is written, and how closely it should agree."""
    if (tolerance := keys.number("tolerance") or 0) < 0:
        raise keys.error("tolerance", "should be 0 or more units of the last printed place.")
    return Value(
        name,
        notation=_notation(keys),
        abbreviated=_direction(keys),
        running_sign=keys.flag("running_sign"),
        rounding=keys.choice("rounding", get_args(Rounding), "nearest"),
        tolerance=float(tolerance),
    )


def _direction(keys: Keys) -> Direction:
    if not isinstance(keys.get("abbreviated"), bool):
        return keys.choice("abbreviated", ("down", "across"), "")
    if not keys.flag("abbreviated"):
        return ""
    return "across" if "columns" in keys else "down"


def _total(keys: Keys) -> Total:
    keys.allow(("row", "column", "rule", *_STYLE))
    row, column = keys.whole("row", -10_000), keys.whole("column", -10_000)
    if (row is None) == (column is None) or not (position := row or column):
        raise keys.error("row", "a total needs either row or column, counted from 1, or from -1 at the end.")
    rule = keys.choice("rule", ("sum", "mean"), "sum")
    return Total("row" if row else "column", position, rule, _style(keys, rule))


def _region(keys: Keys, *others: str) -> Region:
    keys.allow((*_REGION, *others))
    return Region(*map(keys.ranges, _REGION))


def _damage(keys: Keys) -> Damage:
    region = _region(keys, "reason")
    if not keys.text("reason").strip():
        raise keys.error("reason", 'is missing. Say why the cells cannot be judged: reason = "column lost".')
    return Damage(region, keys.text("reason"))
