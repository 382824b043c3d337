import os

for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(name, "1")

import pytest  # noqa: E402
from hypothesis import settings  # noqa: E402

pytest.register_assert_rewrite("tests.browser.truths", "tests.browser.walk")

import pshs  # noqa: E402
from tests.gated import Gate  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def twelve_bus():
    return pshs.load_case("twelve-bus")


@pytest.fixture(scope="session")
def twelve_bus_result(twelve_bus):
    return pshs.solve(twelve_bus)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Nothing may skip in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def _open_gates():
    yield
    while Gate.shut:
        Gate.shut.pop().open()


@pytest.fixture
def stores(tmp_path, monkeypatch):
    """This process's own back end, in a scratch folder."""
    from pshs.jobs.solving import supervisor
    from pshs.jobs.storage.backend import backend

    monkeypatch.setenv("PSHS_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("PSHS_CORES", "1")
    backend.cache_clear()
    yield backend()
    if supervisor.solvers.cache_info().currsize:
        supervisor.solvers().close()
    for made_once in (backend, supervisor.admission, supervisor.solvers):
        made_once.cache_clear()
