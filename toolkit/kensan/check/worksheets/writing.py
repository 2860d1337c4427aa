"""A worksheet's steps as the text of its file."""

import csv
import io

from kensan.check.worksheets.directives import FORMAT
from kensan.check.worksheets.loading import COLUMNS, PLACE, UNCHECKED
from kensan.check.worksheets.model import Step, Worksheet
from kensan.sheets import inert


def worksheet_text(worksheet: Worksheet) -> str:
    rows = [_cells(step) for step in worksheet.steps]
    columns = [name for name in COLUMNS if name not in PLACE[1:] or any(row[name] for row in rows)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")

    def direct(word: str, words: str) -> None:
        text.write(f"# {word}: {' '.join(words.split())}\n")

    direct("format", str(FORMAT))
    direct("title", worksheet.title)
    for note in worksheet.notes:
        direct("note", note)
    writer.writerow(columns)
    for step, row in zip(worksheet.steps, rows, strict=True):
        if step.heading:
            direct("step", step.heading)
        writer.writerow(inert(" ".join(row[name].split())) for name in columns)
    return text.getvalue()


def _cells(step: Step) -> dict[str, str]:
    return {name: str(getattr(step.place, name) or "") for name in PLACE} | {
        "name": step.name,
        "printed": step.text,
        "formula": step.formula.text if step.formula else UNCHECKED if step.unchecked else "",
        "notation": step.style.words,
        "note": step.note,
    }
