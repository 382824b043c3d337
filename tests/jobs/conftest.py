import pytest

from tests.servers import Server


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """One person's: on loopback, with no proxy."""
    settings = {"cores": 1, "job_memory_mb": 700, "opening_case": "twelve-bus"}
    with Server(tmp_path_factory.mktemp("person"), **settings) as running:
        yield running
    assert "Traceback" not in running.log
