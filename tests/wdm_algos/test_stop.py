"""The stopping rule, on a clock that the test sets."""

import time

import pytest

from wdm_algos.stop import Stop


@pytest.fixture
def clock(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    return now


def test_whichever_runs_out_first_ends_the_search(clock):
    stop = Stop(100, 10)
    clock[0] = 2
    assert (stop.spent(10), stop.spent(50), stop.is_due) == (0.2, 0.5, False)
    clock[0] = 11
    assert (stop.spent(10), stop.is_due) == (1, True)


def test_a_part_has_its_share_of_what_is_left(clock):
    stop = Stop(100, 10)
    clock[0] = 2
    assert (stop.part(0.25).iterations, stop.part(0.25).seconds) == (25, 2)
    assert (stop.time_share(0.25).iterations, stop.restarted(3).deadline) == (100, 9)


def test_the_default_holds_only_where_nothing_is_stated():
    assert [each.or_default(7).iterations for each in (Stop(), Stop(3), Stop(seconds=1))] == [7, 3, None]


def test_ctrl_c_in_one_stage_ends_every_stage_of_the_run_and_no_other_run():
    run, other = Stop(100), Stop(100)
    earlier, later = run.part(0.5), run.with_iterations(5)
    with earlier.catching():
        raise KeyboardInterrupt
    assert [(each.spent(), each.is_due) for each in (run, later, other)] == [(1, True), (1, True), (0, False)]
