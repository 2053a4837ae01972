from dataclasses import replace

import pytest

from wdm_algos.exact import improve
from wdm_algos.routing import methods
from wdm_algos.solvers import own_process


def solve_here(task, deadline, tell):
    """The solver without its child process, whose start would take most of these tests' time."""
    reports = []
    own_process.run(task, reports.append)
    return replace(min(reports, key=lambda report: report.objective), bound=reports[-1].bound)


@pytest.fixture
def short_search_for_room(monkeypatch):
    """On a tiny network that is full, the router's further rounds would take most of the time."""
    monkeypatch.setattr(methods, "MOST_ROUNDS", methods.FEWEST_ROUNDS)


@pytest.fixture
def solver_in_this_process(monkeypatch):
    monkeypatch.setattr(improve, "solve", solve_here)
