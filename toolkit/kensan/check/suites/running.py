"""Running the suites over one batch, and writing Data Docs."""

import html
import logging
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from pathlib import Path
from typing import Any

import great_expectations as gx
import numpy as np
import pandas as pd
from great_expectations.data_context.types.base import (
    DataContextConfig,
    InMemoryStoreBackendDefaults,
    ProgressBarsConfig,
)

from kensan.check.flags import Flag, Flags
from kensan.check.suites.loading import Check, Suite
from kensan.errors import InputError
from kensan.outputs import write_files

# Only `unexpected_index_list` is whole; the list of values stops at 200.
_EVERY_ROW = {"result_format": "COMPLETE", "return_unexpected_index_query": False}
_PLACE = ["source", "line", "name", "printed"]


def run_suites(batch: pd.DataFrame, suites: Sequence[Suite], data_docs: Path | None = None) -> Flags:
    flags = Flags({flag: np.zeros(len(batch), dtype=bool) for flag in Flag})
    with _quiet():
        context = _context()
        asset = context.data_sources.add_pandas("kensan").add_dataframe_asset("comparisons")
        definition = asset.add_batch_definition_whole_dataframe("all sections")
        for suite in suites:
            loaded = definition.get_batch({"dataframe": _needed(batch, suite)})
            for check in suite.checks:
                _record(flags, suite, check, _validate(loaded, suite, check))
        if data_docs is not None:
            _write_data_docs(context, definition, batch, suites, data_docs)
    return flags


@contextmanager
def _quiet() -> Iterator[None]:
    """Keep the library's tracebacks and warnings off the terminal; its failures become InputErrors."""
    logger = logging.getLogger("great_expectations")
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logger.setLevel(level)


def _context() -> Any:
    config = DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        analytics_enabled=False,
        progress_bars=ProgressBarsConfig(globally=False),
    )
    return gx.get_context(project_config=config, mode="ephemeral")


def _needed(batch: pd.DataFrame, suite: Suite) -> pd.DataFrame:
    """Return the columns that a suite names: the library hashes all it is given, and text is slow."""
    if not all(check.columns for check in suite.checks):
        return batch
    return batch[sorted({name for check in suite.checks for name in check.columns})]


def _validate(loaded: Any, suite: Suite, check: Check) -> Any:
    try:
        result = loaded.validate(
            check.expectation, result_format=_EVERY_ROW, expectation_parameters=suite.parameters
        )
    except Exception as error:  # an expectation can raise whatever pandas does
        raise InputError(suite.path, f"cannot be run: {error}", check.place) from error
    caught = result.exception_info or {}
    for info in (caught, *caught.values()):
        if hasattr(info, "get") and info.get("raised_exception"):
            raise InputError(suite.path, f"cannot be run: {info.get('exception_message')}", check.place)
    return result


def _record(flags: Flags, suite: Suite, check: Check, result: Any) -> None:
    if result.success:
        return
    rows = result.result.get("unexpected_index_list")
    if not rows:
        observed = result.result.get("observed_value")
        found = "" if observed is None else f" (found {str(observed)[:200]})"
        flags.complaints.append(f"The run as a whole fails suite {suite.name}: {check.description}{found}.")
    elif check.flag is not None:
        flags.rows[check.flag][rows] = True
    else:
        for row in rows:
            flags.objections.setdefault(int(row), []).append(f"fails {suite.name}: {check.description}")


def _write_data_docs(
    context: Any, definition: Any, batch: pd.DataFrame, suites: Sequence[Suite], folder: Path
) -> None:
    """Validate again, keeping samples that a reader can find in the book, and render the results."""
    shown = batch.astype({"line": object})
    shown["line"] = shown["line"].where(batch["line"].notna(), "")
    samples = _EVERY_ROW | {"unexpected_index_column_names": _PLACE}
    for number, suite in enumerate(suites, 1):
        # The name becomes a file name, and two suites may share one.
        name = f"{number}-" + "".join(c if c.isalnum() else "-" for c in suite.name[:60])
        expectations = [copy(check.expectation) for check in suite.checks]
        stored = context.suites.add(gx.ExpectationSuite(name, expectations))
        validation = gx.ValidationDefinition(name=name, data=definition, suite=stored)
        context.validation_definitions.add(validation).run(
            batch_parameters={"dataframe": shown},
            expectation_parameters=suite.parameters,
            result_format=samples,
            run_id=gx.RunIdentifier(run_name="kensan"),
        )
    store = context.validation_results_store
    for key in store.list_keys():
        outcome = store.get(key)
        for result in outcome.results:
            result.result = _escaped(result.result)
        store.set(key, outcome)
    # The site builder clears out what it does not know, so it never gets the user's folder.
    with tempfile.TemporaryDirectory() as scratch:
        site = {
            "class_name": "SiteBuilder",
            "show_how_to_buttons": False,
            "store_backend": {"class_name": "TupleFilesystemStoreBackend", "base_directory": scratch},
            "site_index_builder": {"class_name": "DefaultSiteIndexBuilder"},
        }
        context.add_data_docs_site("kensan", site)
        context.build_data_docs(["kensan"])
        built = (path for path in Path(scratch).rglob("*") if path.is_file())
        files = {path.relative_to(scratch).as_posix(): path.read_bytes() for path in built}
        write_files(folder, "data-docs", files)


def _escaped(found: Any) -> Any:
    """Escape the text in a result, which Data Docs would put into their pages as markup."""
    if isinstance(found, dict):
        return {key: _escaped(value) for key, value in found.items()}
    if isinstance(found, list):
        return [_escaped(value) for value in found]
    return html.escape(found) if isinstance(found, str) else found
