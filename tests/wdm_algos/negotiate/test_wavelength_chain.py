from itertools import pairwise, product

import numba
import numpy as np
import pytest

from wdm_algos.jit.primitives import NEVER, WIDTH
from wdm_algos.negotiate.moves.colour import Chain, solve_chain


@numba.njit
def solve(chain, size, conversion, first):
    solve_chain(chain, size, conversion, first)


def solved(costs, columns, conversion, first):
    rows = np.full((len(costs), 2 * WIDTH), NEVER, np.uint16)
    rows[:, columns] = costs
    chain = Chain(*(np.zeros(len(costs), np.int64), rows, rows.copy()), *np.zeros((3, len(costs)), np.int64))
    solve(chain, len(costs), conversion, -1 if first is None else columns[first])
    return [columns.index(wavelength) for wavelength in chain.choice]


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("first", [None, 1])
def test_the_cheapest_wavelengths_agree_with_brute_force(seed, first):
    costs = np.random.default_rng(seed).integers(0, 900, (5, 4))

    def total(choice):
        closed = [*choice, first] if first is not None else choice
        return costs[range(5), choice].sum() + 512 * sum(a != b for a, b in pairwise(closed))

    allowed = [choice for choice in product(range(4), repeat=5) if first in (None, choice[0])]
    # The four wavelengths lie at both ends of two vectors.
    assert total(solved(costs, [0, WIDTH - 1, WIDTH, 2 * WIDTH - 1], 512, first)) == min(map(total, allowed))


def test_the_loops_over_wavelengths_are_compiled_to_vectors():
    solved(np.zeros((2, 2)), [0, 1], 512, None)
    assert f"llvm.uadd.sat.v{WIDTH}i16" in solve.inspect_llvm(solve.signatures[0])
