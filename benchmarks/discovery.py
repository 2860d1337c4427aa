"""Discovery beside the corpus's own worksheets and specs, with planted errors, and at scale.

Run from the checkout: python benchmarks/discovery.py [recall] [planted] [scale]. Needs ../shared.
"""

import random
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import pandas as pd

from kensan import api
from kensan.check.batch import as_batch
from kensan.check.discovery import discover
from kensan.check.findings import ERRATA
from kensan.document import Document
from kensan.read import read_document

SHARED = Path(__file__).resolve().parents[2] / "shared"
CHAIN = ("triangulation-1938", 272, 1169)
LINES_APART = 70  # between errors planted in one run, so that they do not meet
Key = tuple[str, int, str]


def digits(text: str) -> str:
    return re.sub(r"\D", "", text).lstrip("0")


def keys(findings: pd.DataFrame) -> set[Key]:
    rows = findings.dropna(subset="line")
    return {(Path(row.source).stem, row.line, digits(row.printed)) for row in rows.itertuples()}


def share(label: str, part: int, whole: int) -> None:
    print(f"{label}: {part:,} of {whole:,}, {part / whole:.2%}")


def worked_examples(corpus: api.Result) -> pd.DataFrame:
    worksheets = {section.key for section in corpus.sections if section.kind == "worksheet"}
    return corpus.findings[corpus.findings["section"].isin(worksheets)]


def recall(corpus: api.Result) -> None:
    found, known = keys(api.check(SHARED / "sources").errata), worked_examples(corpus)
    wrong, own = (keys(known[known["verdict"].isin(verdicts)]) for verdicts in (ERRATA, ERRATA[:2]))
    in_chain = {key for key in wrong if key[0] == CHAIN[0] and CHAIN[1] <= key[1] <= CHAIN[2]}
    right = keys(known[known["verdict"] == "ok"]) - wrong
    stadia = keys(corpus.errata[corpus.errata["section"].str.endswith(":stadia")])
    share("Slips and carried errors of the worksheets found", len(own & found), len(own))
    share("With their consequences", len(wrong & found), len(wrong))
    share(f"Errata of {CHAIN[0]}, lines {CHAIN[1]} to {CHAIN[2]}", len(in_chain & found), len(in_chain))
    share("Errata of the stadia spec", len(stadia & found), len(stadia))
    share("Right values accused", len(right & found), len(right))


def blamed(document: Document) -> set[tuple[int, str]]:
    batch = as_batch(discover(document).compared)
    rows = batch[(batch["error_past_tolerance"] > 2) & batch["follows"].isna()]
    return {(row.line, digits(row.printed)) for row in rows.itertuples()}


def with_wrong_digit(line: str, printed: str, generator: random.Random) -> tuple[str, str] | None:
    """Return the line and the value with one digit changed, if the value stands there just once."""
    own = re.sub(r"\D", "", printed)
    pattern = r"(?:[ .]|\^\{?\\circ\}? - |' - )?".join(own)
    matches = list(re.finditer(rf"(?<![\d.]){pattern}(?!\d|\.\d)", line))
    if len(matches) != 1:
        return None
    which = generator.randrange(len(own))
    at = [matches[0].start() + digit.start() for digit in re.finditer(r"\d", matches[0][0])][which]
    least = 3 if which == len(own) - 1 else 1  # two units are only a last place
    other = generator.choice([str(digit) for digit in range(10) if abs(digit - int(own[which])) >= least])
    return line[:at] + other + line[at + 1 :], digits(own[:which] + other + own[which + 1 :])


def planted(corpus: api.Result, runs: int = 40) -> None:
    source, first, last = CHAIN
    known = worked_examples(corpus).query("source == @source and verdict == 'ok'")
    right = list(known[known["line"].between(first, last)].itertuples())
    whole = read_document(SHARED / "sources" / f"{source}.txt")
    generator, pinned, count = random.Random(11), 0, 0
    for _ in range(runs):
        lines, plants = list(whole.lines[:last]), set()
        for row in generator.sample(right, 40):
            apart = all(abs(row.line - line) >= LINES_APART for line, _ in plants)
            if apart and (changed := with_wrong_digit(lines[row.line - 1].text, row.printed, generator)):
                lines[row.line - 1] = replace(lines[row.line - 1], text=changed[0])
                plants.add((row.line, changed[1]))
        pinned, count = pinned + len(plants & blamed(Document(source, (), tuple(lines)))), count + len(plants)
    share("Planted digits pinned", pinned, count)


def scale(_: api.Result) -> None:
    """The texts take pieces of the five works and the outside articles in turn."""
    paths = [*sorted((SHARED / "sources").glob("*.txt")), *sorted((SHARED / "outside").glob("*/*.md"))]
    pieces = [path.read_text(encoding="utf-8").splitlines(keepends=True) for path in paths]
    mixed = "".join("".join(lines[at : at + 150]) for at in range(0, 4000, 150) for lines in pieces).encode()
    seconds = {}
    with tempfile.TemporaryDirectory() as folder:
        for size in (0, 100_000, 1_000_000):
            path = Path(folder, f"{size}.txt")
            path.write_text(mixed[:size].decode(errors="ignore") + "\n12 + 13 = 25\n", encoding="utf-8")
            start = time.perf_counter()
            command = [sys.executable, "-m", "kensan", "check", str(path), "-o", str(Path(folder, str(size)))]
            subprocess.run(command, check=True, capture_output=True)
            seconds[size] = time.perf_counter() - start
    start_up, small, large = seconds.values()
    print(f"Start-up {start_up:.1f} s, 100 kB {small:.1f} s, 1 MB {large:.1f} s: {large / small:.1f} times")


if __name__ == "__main__":
    result = api.check()
    for part in (recall, planted, scale):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part(result)
