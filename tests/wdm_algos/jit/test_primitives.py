"""Both implementations of the kernels' primitives, against NumPy. `make test-plain` compares whole plans."""

import os
import subprocess
import sys

import numba
import numpy as np
import pytest

from tests.helpers import ROOT
from wdm_algos.jit.plain import float_vectors as plain_floats
from wdm_algos.jit.plain import scalars
from wdm_algos.jit.plain import vectors as plain_costs
from wdm_algos.jit.tuned import bits
from wdm_algos.jit.tuned import float_vectors as tuned_floats
from wdm_algos.jit.tuned import vectors as tuned_costs


@pytest.mark.parametrize("costs", [tuned_costs, plain_costs])
def test_sums_and_differences_of_costs_stop_at_their_limits(costs):
    @numba.njit
    def work(table):
        one, other = costs.load(table, 0, 0), costs.load(table, 1, 0)
        costs.save(table, 2, 0, costs.plus(one, other))
        costs.save(table, 3, 0, costs.minus(one, other))
        costs.save(table, 4, 0, costs.lower(costs.higher(one, other), costs.filled(50_000)))
        return costs.least(one), costs.at_most(one, other)

    table = np.random.default_rng(0).integers(0, 65536, (5, 32)).astype(np.uint16)
    one, other = table[:2].astype(int)
    assert work(table) == (one.min(), sum(1 << at for at in range(32) if one[at] <= other[at]))
    expected = np.minimum(one + other, 65535), np.maximum(one - other, 0), np.minimum(np.maximum(one, other), 50_000)
    assert np.array_equal(table[2:], expected)


@pytest.mark.parametrize("floats", [tuned_floats, plain_floats])
def test_floats_are_rounded_and_added_in_a_fixed_order(floats):
    @numba.njit
    def work(table, halves):
        one, other = floats.read(table, 0, 0), floats.read(table, 1, 0)
        mixed = floats.over(floats.times(floats.added(one, other), floats.less(one, other)), floats.all_of(3.0))
        floats.write(table, 2, 0, floats.floored(floats.capped(mixed, one), floats.all_of(0.0)))
        floats.write(table, 3, 0, floats.write(halves, 0, 0, one))
        return floats.total(one), floats.smallest(one)

    table = np.random.default_rng(0).uniform(0, 9, (4, 16)).astype(np.float32)
    table[0, :2] = 1 + 2**-8, 1 + 2**-9  # of the seven binary places that are kept, half a unit and a quarter
    one, other = table[:2]
    total = one.reshape(2, 2, 2, 2)
    for _ in range(4):
        total = total[0] + total[1]
    assert work(table, np.zeros((1, 16), np.uint16)) == (total, one.min())
    assert np.array_equal(table[2], np.clip((one + other) * (one - other) / np.float32(3), 0, one))
    assert table[3, :2].tolist() == [1 + 2**-7, 1]


@pytest.mark.parametrize("floats", [tuned_floats, plain_floats])
def test_floats_move_toward_others_by_their_exponents(floats):
    @numba.njit
    def work(table):
        floats.write(table, 2, 0, floats.toward(floats.read(table, 0, 0), floats.read(table, 1, 0), 0.25))

    table = np.exp(np.random.default_rng(0).uniform(-40, 40, (3, 16))).astype(np.float32)
    table[:2, 0] = 2**5, 2**-3
    work(table)
    assert table[2, 0] == 2**3
    assert table[2] == pytest.approx(table[0] ** 0.75 * table[1] ** 0.25, rel=0.07, abs=0)


@pytest.mark.parametrize("words", [bits, scalars])
def test_bits_are_counted_up_to_the_sign(words):
    count = numba.njit(lambda word: (words.trailing_zeros(word), words.count_bits(word)))
    assert [count(word) for word in (1, 0b101000, -1, -(2**63))] == [(0, 1), (3, 2), (0, 64), (63, 1)]


def with_switch(value, code):
    env = os.environ | {"WDM_PLAIN_NUMBA": value}
    return subprocess.run([sys.executable, "-c", code], env=env, cwd=ROOT, capture_output=True, text=True, check=False)


def test_the_switch_leaves_out_every_module_that_uses_internals():
    code = "import sys, wdm_algos.rehearsal; print([name for name in sys.modules if 'jit.tuned' in name] == [])"
    assert [with_switch(value, code).stdout.strip() for value in "01"] == ["False", "True"]


def test_an_unclear_switch_is_refused():
    assert "WDM_PLAIN_NUMBA cannot be 'no'" in with_switch("no", "import wdm_algos.jit.compiled").stderr
