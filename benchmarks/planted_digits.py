"""How often one wrong digit, planted in the corpus worksheets, is pinned on the very value.

Run from the checkout: python benchmarks/planted_digits.py [COUNT [SEED]]
"""

import sys
from pathlib import Path

from kensan.check import corpus
from kensan.check.worksheets import Step, Worksheet

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from planting import kind_of, plant


def show_miss(worksheet: Worksheet, at: int, planted: Step, blamed: set[int]) -> None:
    names = [worksheet.steps[other].name for other in sorted(blamed)]
    kind = kind_of(planted, worksheet)
    right = worksheet.steps[at].text
    print(f"{worksheet.key}, {kind} {planted.name}: {planted.text} for {right}; blamed {names}")


def main(count: int = 1000, seed: int = 1) -> None:
    worksheets = [worksheet for work in corpus.works() for worksheet in corpus.worksheets(work)]
    tally = plant(worksheets, count, seed, show_miss)
    for kinds in (
        ["computed"],
        ["given"],
        ["unused"],
        ["computed", "given"],
        ["computed", "given", "unused"],
    ):
        planted, pinned = (sum(tally[kind + end] for kind in kinds) for end in ("", " pinned"))
        print(f"{' and '.join(kinds)}: {pinned} of {planted} pinned, {pinned / max(planted, 1):.1%}")
    accused, right = tally["accused"], tally["right"]
    print(f"{accused} of {right:,} right values accused: {accused / right:.4%}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
