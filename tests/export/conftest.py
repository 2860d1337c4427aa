from functools import cache

import pytest

from kensan import api
from kensan.check.decisions import Choice, targets
from kensan.check.folder import Folder


@pytest.fixture
def checked(tmp_path):
    """Write a file and perhaps a spec, check them into a folder, and return the folder."""

    def check(text, spec=None, name="table.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        if spec:
            (tmp_path / "spec.toml").write_text(spec, encoding="utf-8")
        api.check(tmp_path / name, spec=tmp_path / "spec.toml" if spec else (), out=tmp_path / "report")
        return tmp_path / "report"

    return check


@pytest.fixture
def decide():
    """Decide on the first value that is printed so."""
    opened = cache(Folder)

    def decide(path, printed, kind, text="", note=""):
        folder = opened(path)
        target = next(each for each in targets(folder.result.findings) if each.printed == printed)
        folder.decide([Choice(target, kind, text, note)], folder.version)

    return decide
