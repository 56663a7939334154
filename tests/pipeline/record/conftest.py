import pytest

from tests.pipeline.record.clerk import Clerk


@pytest.fixture
def clerk(tmp_path):
    return Clerk(tmp_path / "in")
