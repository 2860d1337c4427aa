from pathlib import Path

from kensan.check import corpus
from kensan.report.errata_list import errata_markdown
from planting import plant


def test_the_errata_list_is_current(corpus_result):
    stored = (Path(__file__).parents[2] / "reports" / "errata.md").read_text(encoding="utf-8")
    assert stored == errata_markdown(corpus_result), "run `make report`"


def test_nearly_every_computed_value_of_the_examples_is_checked(corpus_result):
    keys = {section.key for section in corpus_result.sections if section.kind == "worksheet"}
    findings = corpus_result.findings[corpus_result.findings["section"].isin(keys)]
    damaged = findings["verdict"] == "damaged"
    checked = ((findings["rule"] != "") & ~damaged).sum()
    omissions = [omission for omission in corpus_result.omissions if omission.section in keys]
    assert all(omission.line and omission.reason for omission in omissions)
    assert checked / (checked + damaged.sum() + sum(omission.values for omission in omissions)) >= 0.95


def test_a_planted_digit_is_pinned_on_its_value():
    """Givens are planted too, for the false accusations; one that nothing contradicts cannot be pinned."""
    worksheets = [worksheet for work in corpus.works() for worksheet in corpus.worksheets(work)]
    tally = plant(worksheets, 70, seed=3)
    assert tally["computed pinned"] >= 0.95 * tally["computed"] > 50
    assert tally["accused"] < 0.005 * tally["right"]
