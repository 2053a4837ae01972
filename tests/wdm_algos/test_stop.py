"""The stopping rule, on a clock that the test sets."""

import time

import pytest

from wdm_algos.stop import FINISHING_HOPS, Stop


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
    assert (stop.time_share(0.25).iterations, stop.restarted(3).deadline) == (100, pytest.approx(9))


def test_the_default_holds_only_where_nothing_is_stated():
    assert [each.or_default(7).iterations for each in (Stop(), Stop(3), Stop(seconds=1))] == [7, 3, None]


def test_ctrl_c_in_one_stage_ends_every_stage_of_the_run_and_no_other_run():
    run, other = Stop(100), Stop(100)
    earlier, later = run.part(0.5), run.with_iterations(5)
    with earlier.catching():
        raise KeyboardInterrupt
    assert [(each.spent(), each.is_due) for each in (run, later, other)] == [(1, True), (1, True), (0, False)]


def test_no_stage_outlasts_the_limit_of_its_run(clock):
    run = Stop(seconds=10).within(8, 9)
    stage = run.time_share(0.5)
    clock[0] = 7
    assert (stage.restarted().seconds, run.restarted().seconds, run.finishing().seconds) == (1, 1, 2)


def test_past_the_limit_only_a_little_finishing_is_done(clock):
    run = Stop().within(1, 2)
    stage, third = run.time_share(0.5), FINISHING_HOPS // 3
    clock[0] = 1.25
    assert stage.is_due
    assert stage.may_finish(10**9)
    clock[0] = 1.75
    assert (stage.may_finish(10**9), run.may_finish(10**9)) == (False, True)
    clock[0] = 3
    steps = [stage.may_finish(FINISHING_HOPS), run.may_finish(third), stage.may_finish(third), run.may_finish(third)]
    assert steps == [False, True, True, False]
    assert Stop(5).may_finish(10**9)
