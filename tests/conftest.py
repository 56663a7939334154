import os

import pytest
from hypothesis import HealthCheck, settings

from tests.browsing import chromium
from tests.helpers import SAMPLES, nencho

# Seeded and quick by default; FUZZ_EXAMPLES=20000 makes a long, random run.
_examples = int(os.environ.get("FUZZ_EXAMPLES", 0))
settings.register_profile(
    "nencho",
    max_examples=_examples or 120,
    derandomize=not _examples,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("nencho")


def pytest_addoption(parser):
    parser.addoption("--rewrite-golden", action="store_true", help="write tests/golden/ anew")


@pytest.fixture(scope="session")
def outputs(tmp_path_factory):
    """The outputs of one run over the samples. Tests only read them."""
    out = tmp_path_factory.mktemp("outputs")
    run = nencho("ingest", SAMPLES, "--out", out, "--xlsx")
    assert run.returncode == 0, run.stderr
    return out


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started
