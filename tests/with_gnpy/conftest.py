import os

import pytest


@pytest.fixture(autouse=True, scope="package")
def needs_gnpy():
    if "WDM_GNPY" not in os.environ:
        pytest.skip("`make test-gnpy` runs these")
