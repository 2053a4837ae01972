"""`--minimize cost` on tiny random cases."""

import pytest

from tests.brute_force_cost import optimum, random_case
from wdm_algos.objective import objective_of
from wdm_algos.planning import plan


@pytest.mark.parametrize("kind", ["prices", "systems", "protected", "kept"])
@pytest.mark.parametrize("seed", range(3))
def test_tiny_cases_agree_with_brute_force(kind, seed):
    case = random_case(seed, kind)
    result = plan(*case)
    assert objective_of(result).rank(result)[:2] == pytest.approx(optimum(*case))
