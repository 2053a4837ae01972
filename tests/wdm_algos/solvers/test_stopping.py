"""HiGHS on several threads, and stopped in every way."""

import math
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import wdm
from wdm_algos.solvers import own_process
from wdm_algos.solvers.integer_program import Program


def endless():
    """A market split problem (Cornuéjols and Dawande), which branch and bound cannot finish at this size."""
    weights, program = np.random.default_rng(0).integers(0, 100, (7, 60)), Program()
    chosen = program.variables(np.zeros(60), 1)
    for row in weights:
        program.enter(program.rows(1, row.sum() // 2, row.sum() // 2), chosen, row)
    return program


def press_ctrl_c_thrice(*_):
    for _ in range(3):
        signal.raise_signal(signal.SIGINT)


def test_rings_are_solved_while_another_thread_is_solving():
    """Five lightpaths of two links go twice round a ring of five: three chains, and so 5 + 3 ADMs."""
    problem = wdm.read(wdm.ring_network(5), {"source": [0, 1, 2, 3, 4], "target": [2, 3, 4, 0, 1]})
    adms = []

    def solve_rings_and_stop():
        with ThreadPoolExecutor(2) as pool:
            adms.extend(result.summary["adms"] for result in pool.map(wdm.ring, [problem] * 4))
        raise KeyboardInterrupt

    assert endless().solve(math.inf, solve_rings_and_stop).interrupted
    assert adms == [8] * 4


def test_no_thread_outlives_an_error_or_several_interrupts():
    before = set(threading.enumerate())
    with pytest.raises(ZeroDivisionError):
        endless().solve(math.inf, lambda: 1 / 0)
    assert endless().solve(math.inf, press_ctrl_c_thrice).interrupted
    assert set(threading.enumerate()) <= before


def test_no_process_outlives_several_interrupts(monkeypatch):
    children, start = [], own_process.start_child

    def start_and_interrupt(code):
        children.append(child := start(code))
        kill = child.kill
        child.kill = lambda: (press_ctrl_c_thrice(), kill())
        press_ctrl_c_thrice()
        return child

    monkeypatch.setattr(own_process, "start_child", start_and_interrupt)
    assert own_process.solve(own_process.SolverTask(endless()), time.monotonic() + 3600, lambda _: None).interrupted
    assert children[0].returncode is not None
