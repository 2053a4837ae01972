import pytest

from converters.study import local
from tests.files.conftest import wdm  # noqa: F401


@pytest.fixture
def started(monkeypatch):
    """The local workers' processes, as they start."""
    processes, start = [], local._start

    def noted():
        processes.append(start())
        return processes[-1]

    monkeypatch.setattr(local, "_start", noted)
    return processes
