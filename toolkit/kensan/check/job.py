"""What a check was asked to do, kept in its folder so that it can be done again without reading scans."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from kensan.check.second_reading import Settled
from kensan.document import Document
from kensan.errors import InputError
from kensan.files import file_digest, read_bytes, relative
from kensan.outputs import Output
from kensan.read import ReadOptions, read_document, with_decimal_mark
from kensan.scan.storing import document_from, document_record

FILE_NAME = "run.json"
FORMAT = 1


@dataclass(frozen=True)
class Job:
    """With no documents and no problems, it is a check of the bundled corpus."""

    documents: Sequence[Document] = ()
    problems: Sequence[InputError] = ()
    specs: Sequence[Path] = ()
    suites: Sequence[Path] = ()
    engine: str = "ppocr"
    digests: Mapping[str, str] = field(default_factory=dict)  # of each scan's file, by source
    settled: Settled = field(default_factory=dict)
    reading: ReadOptions = field(default_factory=ReadOptions)

    @property
    def is_corpus(self) -> bool:
        return not self.documents and not self.problems


def scan_digests(documents: Sequence[Document]) -> dict[str, str]:
    return {each.source: file_digest(Path(each.source)) for each in documents if each.is_scanned}


def save_job(job: Job, output: Output) -> None:
    folder = output.folder

    def entry(document: Document) -> dict[str, Any]:
        own = {"path": relative(document.source, folder), "source": document.source}
        if not document.is_scanned:
            return own
        settled = [[*key[1:], *found] for key, found in job.settled.items() if key[0] == document.source]
        scan = document_record(document, lambda image: relative(image, folder))
        return own | {"digest": job.digests[document.source], "scan": scan, "read_again": settled}

    record = {
        "format": FORMAT,
        "inputs": [entry(document) for document in job.documents],
        "problems": [[problem.source, problem.cause, problem.place] for problem in job.problems],
        "specs": [relative(path, folder) for path in job.specs],
        "suites": [relative(path, folder) for path in job.suites],
        "engine": job.engine,
        "reading": asdict(job.reading),
    }
    output.write(FILE_NAME, json.dumps(record, separators=(",", ":")))


def job_file(folder: Path) -> Path:
    path = folder / FILE_NAME
    if not path.is_file():
        raise InputError(folder, f"no check was made here. Run `kensan check FILE -o {folder}` first.")
    return path


def load_job(folder: Path) -> Job:
    """Transcriptions are read afresh; a scan is taken as it was read."""
    path = job_file(folder)
    try:
        record = json.loads(read_bytes(path))
        if record["format"] > FORMAT:
            raise InputError(
                path, f"this kensan reads format {FORMAT}, not {record['format']}. Upgrade kensan."
            )
        return _job(record, folder)
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError) as error:
        raise InputError(path, "the file is damaged. Run `kensan check` into this folder again.") from error


def _job(record: dict[str, Any], folder: Path) -> Job:
    documents, problems = [], [InputError(*problem) for problem in record["problems"]]
    digests: dict[str, str] = {}
    settled: Settled = {}
    reading = ReadOptions.parse(**record.get("reading", {}))
    for entry in record["inputs"]:
        source = _source(entry, folder)
        if "scan" in entry:
            scanned = document_from(entry["scan"], source, folder.joinpath)
            documents.append(with_decimal_mark(scanned, reading.decimal))
            digests[source] = entry["digest"]
            settled |= {(source, *row[:-2]): (row[-2], row[-1]) for row in entry["read_again"]}
            continue
        try:
            documents.append(read_document(Path(source), reading))
        except InputError as error:
            problems.append(error)
    specs, suites = (
        [(folder.resolve() / name).resolve() for name in record[key]] for key in ("specs", "suites")
    )
    return Job(documents, problems, specs, suites, record["engine"], digests, settled, reading)


def _source(entry: dict[str, Any], folder: Path) -> str:
    """Keep the name that the user gave, if from here it still means the same file."""
    path = (folder.resolve() / entry["path"]).resolve()
    return entry["source"] if Path(entry["source"]).resolve() == path else str(path)
