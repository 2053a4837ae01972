import pytest

from tests.conftest import NAMED_GNPY


@pytest.fixture(autouse=True, scope="package")
def needs_gnpy():
    if not NAMED_GNPY:
        pytest.skip("`make test-gnpy` runs these")
