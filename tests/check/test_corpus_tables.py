"""The corpus is what the transcriptions say, and its specs find the errors known from print."""

import pandas as pd
import pytest

from kensan import bundled
from kensan.check.corpus import compare_corpus_tables, works
from kensan.check.specs import compare_tables, load_spec
from kensan.read import read_document

EXTRACTS = sorted(bundled.CORPUS.glob("*/tables/*.tsv"))


@pytest.fixture(scope="module")
def corpus():
    return {each.section.key: each for work in works() for each in compare_corpus_tables(work)}


def spec_of(extract):
    return load_spec(bundled.VALIDATIONS / "specs" / extract.parents[1].name / f"{extract.stem}.toml")


def correction(compared, line, printed):
    frame = compared.frame
    (position,) = frame.index[(frame["line"] == line) & (frame["printed"] == printed)]
    assert abs(frame.at[position, "units_off"]) > 2
    return compared.explain(position).computed


def test_every_work_has_a_citation():
    assert len(works()) == 5
    assert all(work.source[-4:] in work.citation and work.language for work in works())


@pytest.mark.parametrize("extract", EXTRACTS, ids=lambda path: path.stem)
def test_each_row_is_its_source_line(shared, extract):
    source = (shared / "sources" / f"{extract.parents[1].name}.txt").read_text(encoding="utf-8").split("\n")
    rows = [row.split("\t", 1) for row in extract.read_text(encoding="utf-8").splitlines()[1:]]
    assert rows and all(source[int(line) - 1] == text for line, text in rows)


def test_stadia_coefficients(corpus):
    stadia = corpus["triangulation-1938:stadia"]
    off = stadia.frame.loc[stadia.frame["role"] == "value", "units_off"].abs()
    assert (len(off), (off > 2).sum(), off.between(1, 2).sum()) == (4324, 79, 15)
    assert correction(stadia, 2263, "8404") == "8494"
    assert correction(stadia, 2491, "4859") == "4889"
    assert [(each.kind, each.line) for each in stadia.omissions] == [
        ("gap", n) for n in (2205, 2303, 2382, 2480)
    ]


def test_misprints_of_1937(corpus):
    assert correction(corpus["topography-1937:table-5-subtense"], 3878, "69.3") == "66.7"
    assert correction(corpus["topography-1937:table-9-closure-limits"], 3969, "1.7") == "1.0"
    assert correction(corpus["topography-1937:table-6-subtense-limits"], 3897, "二九公尺六") == "九二公尺六"


def test_a_user_gets_the_same_from_an_extract(corpus):
    for extract in EXTRACTS:
        mine = compare_tables(spec_of(extract), read_document(extract))
        pd.testing.assert_frame_equal(mine.frame, corpus[f"{extract.parents[1].name}:{extract.stem}"].frame)


@pytest.mark.parametrize("work", sorted({extract.parents[1].name for extract in EXTRACTS}))
def test_the_specs_find_the_same_in_the_whole_transcription(shared, corpus, work):
    document = read_document(shared / "sources" / f"{work}.txt")
    columns = ["line", "column", "printed", "units_off"]
    for extract in (bundled.CORPUS / work / "tables").glob("*.tsv"):
        whole = compare_tables(spec_of(extract), document).frame
        pd.testing.assert_frame_equal(whole[columns], corpus[f"{work}:{extract.stem}"].frame[columns])
