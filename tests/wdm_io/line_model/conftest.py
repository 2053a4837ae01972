import sys

import pytest

from tests.wdm_io.line_model.mocks import put_files


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    if sys.platform == "win32":
        pytest.skip("the stand-ins for GNPy are shell scripts")
    monkeypatch.chdir(tmp_path)
    put_files()
