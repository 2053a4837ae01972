import os
import signal
from typing import NamedTuple

import pytest

from converters.cli import main

# A shell starts background jobs with Ctrl-C ignored, and the tests that send it would then never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


NAMED_GNPY = os.environ.get("WDM_GNPY")


@pytest.fixture(autouse=True, scope="session")
def without_gnpy(tmp_path_factory):
    """A test has GNPy as the line model only where it asks for that, whatever this machine has."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WDM_GNPY", "none")
        patch.setenv("WDM_GNPY_CACHE", str(tmp_path_factory.mktemp("answers")))
        yield


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def wdm(capsys, tmp_path, monkeypatch):
    """Run a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        status = main([*line.split(), *map(str, more)])
        return Run(status, *capsys.readouterr())

    return run
