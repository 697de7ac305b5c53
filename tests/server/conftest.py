import pytest
from serving import serving


@pytest.fixture(scope="session")
def server():
    with serving() as client:
        yield client


@pytest.fixture
def serve():
    return serving


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def page(browser, server):
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    page, faults = context.new_page(), []
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url.startswith(str(server.base_url)) or faults.append(request.url))
    page.goto(str(server.base_url))
    page.wait_for_selector("#language option", state="attached")
    yield page
    context.close()
    assert faults == []


@pytest.fixture
def copied(page):
    def copied():
        page.wait_for_selector("#copy:text-is('Copy')")
        page.click("#copy")
        page.wait_for_selector("#copy:text-is('Copied')")
        return page.evaluate("navigator.clipboard.readText()")

    return copied
