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
