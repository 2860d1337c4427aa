import pytest

from kensan.report import write_report


@pytest.fixture
def opened(browser, tmp_path):
    """Open a result's report, and hold it to no console error and no request beyond its own file."""
    page = browser.new_page()
    complaints = []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    own = ("data:", (tmp_path / "index.html").as_uri())
    page.on("request", lambda request: request.url.startswith(own) or complaints.append(request.url))

    def open_report(result):
        page.goto(write_report(result, tmp_path).as_uri())
        return page

    yield open_report
    page.close()
    assert complaints == []
