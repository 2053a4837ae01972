import pytest

from converters.study import local


@pytest.fixture
def started(monkeypatch):
    """The local workers' processes, as they start."""
    processes, start = [], local._start

    def noted(*arguments):
        processes.append(start(*arguments))
        return processes[-1]

    monkeypatch.setattr(local, "_start", noted)
    return processes
