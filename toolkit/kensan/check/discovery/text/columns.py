"""Sums set in a column over a rule, and means under a list."""

from collections.abc import Iterator, Sequence
from functools import reduce

from kensan.check.discovery.text.fit import Trust
from kensan.check.discovery.text.interpolation import claim_interpolation
from kensan.check.discovery.text.network import Network
from kensan.check.discovery.text.rows import Row
from kensan.check.discovery.text.terms import Figure, Operation, Term, apply, value_of

_MOST_TERMS = 30
_MOST_LINES_BETWEEN = 3
_MOST_WORDS = 8


def claim_columns(rows: Sequence[Row], network: Network) -> None:
    for at, row in enumerate(rows):
        if row.figures and (row.under_rule or (row.label and row.words <= _MOST_WORDS)):
            above = _rows_above(rows, at)
            if len(above) >= 2 and not (
                row.under_rule and claim_interpolation(above[-2], above[-1], row, network)
            ):
                _claim_total(above, row, network)


def _rows_above(rows: Sequence[Row], at: int) -> list[Row]:
    above: list[Row] = []
    for upper in range(at - 1, max(at - _MOST_TERMS, 0) - 1, -1):
        row, lower = rows[upper], rows[upper + 1]
        apart = lower.position - row.position > _MOST_LINES_BETWEEN or (above and lower.starts_block)
        if apart or not row.figures or row.words > _MOST_WORDS or (above and lower.under_rule):
            break
        above.insert(0, row)
    return above


def _entry(row: Row) -> Term | None:
    """Return the value that a row puts in the column: its last figure that stands alone."""
    terms = [side.term for chain in row.chains for side in chain.sides if side.whole]
    for term in reversed(terms):
        if isinstance(term, Figure):
            return term
    # A total may share its row with the divisor of the next step, as in `2) .3233665`.
    return row.figures[-1] if not any(isinstance(term, Operation) for term in terms) else None


def _claim_total(above: list[Row], row: Row, network: Network) -> None:
    total = _entry(row)
    entries: list[tuple[str, Term]] = []
    for upper in reversed(above):
        if (entry := _entry(upper)) is None:
            break
        entries.insert(0, (upper.sign or "+", entry))
    if not isinstance(total, Figure) or len(entries) < 2:
        return
    terms = [term for count in range(len(entries), 1, -1) for term in _totals(entries[-count:], row)]
    for term in terms:
        if (found := network.fit(total, term, Trust.HINTED)) and found.agrees:
            network.take(total, found)
            return
    nearest = min(terms, key=lambda term: abs(value_of(term) - total.value) if value_of(term) else 1e300)
    alike = all(isinstance(entry, Figure) and entry.is_angle == total.is_angle for _, entry in entries)
    if alike and (
        network.claim(total, terms[0], Trust.HINTED) or network.claim(total, nearest, Trust.HINTED)
    ):
        return
    # One wrong digit in a term leaves a round difference, which a carry may spread over the total's digits.
    units = f"{abs(value_of(nearest) - total.value) / total.unit:.0f}"
    if alike and len(units.strip("0")) == 1 and len(total.digits) >= Trust.HINTED:
        network.claim(total, nearest, Trust.STATED)


def _totals(entries: list[tuple[str, Term]], row: Row) -> Iterator[Term]:
    values = [entry for _, entry in entries]
    if row.label == "mean":
        yield apply("mean", *values)
        return
    signs = ["+" if value_of(entry) < 0 else sign for sign, entry in entries[1:]]
    yield reduce(
        lambda total, term: apply(term[0], total, term[1]), zip(signs, values[1:], strict=True), values[0]
    )
    if row.under_rule and len(values) == 2:
        yield from (apply("-", *values), apply("-", *values[::-1]), apply("*", *values))
    if row.under_rule:
        yield apply("mean", *values)
