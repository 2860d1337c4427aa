import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

settings.register_profile("kensan", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("kensan")


@pytest.fixture(scope="session")
def shared():
    """The folder of outside scans and transcriptions that lies beside a developer's checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("needs ../shared, the outside scans and transcriptions")
    return folder


@pytest.fixture(scope="session")
def tesseract():
    if not shutil.which("tesseract"):
        pytest.skip("needs Tesseract on the PATH")


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium, driven by Playwright."""
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("needs Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program)
        yield chromium
        chromium.close()


@pytest.fixture
def kensan(capsys, monkeypatch):
    """Run the command in this process, and return its exit status, output and complaints."""
    from kensan.cli import main

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["kensan", *map(str, arguments)])
        with pytest.raises(SystemExit) as leaving:
            main()
        captured = capsys.readouterr()
        return SimpleNamespace(status=leaving.value.code or 0, out=captured.out, err=captured.err)

    return run


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).resolve().parents[1] / "examples"


@pytest.fixture(scope="session")
def corpus_result():
    from kensan import api

    return api.check()


@pytest.fixture(scope="session")
def corpus_findings(corpus_result):
    return corpus_result.findings
