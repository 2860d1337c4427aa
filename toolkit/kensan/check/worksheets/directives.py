"""The lines of a worksheet that start with #."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from kensan.check.worksheets.model import Cell, Figure, SideBySide
from kensan.errors import InputError, KensanError, suggestion
from kensan.formula import Formula

FORMAT = 1


@dataclass
class Directives:
    names: Collection[str]
    title: str = ""
    notes: list[str] = field(default_factory=list)
    headings: dict[int, str] = field(default_factory=dict)  # by the line they stand on
    tables: list[SideBySide] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)

    @classmethod
    def read(cls, path: Path, comments: Iterable[tuple[int, str]], names: Collection[str]) -> "Directives":
        found = cls(names)
        for line, comment in comments:
            word, colon, text = comment.partition(":")
            try:
                if colon:
                    found._take(word.strip().casefold(), text.strip(), line)
            except KensanError as error:
                raise InputError(path, str(error), f"line {line}") from error
        return found

    def _take(self, word: str, text: str, line: int) -> None:
        first, *rest = (part.strip() for part in text.split("|"))
        match word:
            case "format" if text != str(FORMAT):
                raise KensanError(
                    f"this kensan reads worksheet format {FORMAT}, not {text!r}. Upgrade kensan."
                )
            case "title":
                self.title = text
            case "note":
                self.notes.append(text)
            case "step":
                self.headings[line] = text
            case "table":
                self.tables.append(SideBySide(first, tuple(rest)))
            case "figure":
                self.figures.append(Figure(text))
            case "row" if self.tables:
                self.tables[-1].rows.append((first, tuple(map(self._cell, rest))))
            case "point" if self.figures:
                if len(rest) != 2:
                    raise KensanError("a point is written `# point: LABEL | EAST | NORTH`.")
                self.figures[-1].points[first] = (self._formula(rest[0]), self._formula(rest[1]))
            case "path" if self.figures:
                self._add_path(self.figures[-1], text.split())
            case "row" | "point" | "path":
                raise KensanError(f"a {word} needs a `# {'table' if word == 'row' else 'figure'}:` above it.")

    @staticmethod
    def _add_path(figure: Figure, labels: list[str]) -> None:
        for label in labels:
            if label not in figure.points:
                raise KensanError(f"no point {label!r} stands above. {suggestion(label, figure.points)}")
        figure.paths.extend(pairwise(labels))

    def _cell(self, text: str) -> Cell:
        formula, _, places = (part.strip() for part in text.partition("@"))
        if places and not (places.isdecimal() and len(places) < 3):
            raise KensanError(f"after @ comes a number of places, not {places!r}.")
        return Cell(self._formula(formula) if formula else None, int(places) if places else None)

    def _formula(self, text: str) -> Formula:
        formula = Formula.parse(text)
        for name in formula.names:
            if name not in self.names:
                raise KensanError(f"unknown name {name!r}. {suggestion(name, filter(None, self.names))}")
        return formula
