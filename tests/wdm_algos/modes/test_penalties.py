"""Penalties for dispersion, PMD and PDL, in the searches and in the check."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.brute_force_modes import least_costs
from tests.wdm_algos.modes.cases import demands, line, on_ample_spectrum, planned
from wdm_algos.model import Mode, Options, Status
from wdm_algos.model.bill import plan_cost
from wdm_algos.model.modes import Penalties
from wdm_algos.model.spans import Impairments, LinkFigures
from wdm_algos.optics.segment_quality import segment_quality
from wdm_algos.verify import verify

# With no noise from the links, the transmitter and the ROADMs leave 35.8 dB, which is 3.8 dB more than this needs.
MODE = Mode("m", 100, 50, gbaud=32, osnr_db=30)


def with_pdl(network, pdl_db):
    figures = LinkFigures((("C", "m", 0.0),), Impairments(pdl_db=pdl_db), Impairments(pdl_db=pdl_db))
    return replace(network, links=tuple(replace(link, figures=figures) for link in network.links))


@pytest.mark.parametrize(("most_db", "regenerators"), [(3.0, 0), (4.0, 1), (4.6, 2)])
def test_pdl_adds_up_in_squares_from_one_more_roadm_than_there_are_links(most_db, regenerators):
    # One, two and three links have a PDL of 1.41, 1.73 and 2 dB, and so 71%, 87% and all of the largest penalty.
    network = with_pdl(line([10, 10, 10], links="A-B B-C C-D"), 1.0)
    mode = replace(MODE, penalties=Penalties(pdl_db=((2.0, most_db),)))
    result = planned(network, demands(network, ["A-D"], [100], [mode]))
    assert result.converter_count == regenerators
    assert segment_quality(result).penalty_db.max() == pytest.approx(most_db * math.sqrt(4 - regenerators) / 2)
    assert result.optimal


def test_past_the_end_of_a_curve_no_margin_helps():
    network, mode = with_pdl(line([10, 10]), 1.0), replace(MODE, osnr_db=5, penalties=Penalties(pdl_db=((1.5, 0.0),)))
    result = planned(network, demands(network, ["A-C"], [100], [mode]))
    assert result.converter_count == 1
    joined = replace(result, regenerated=None, wavelength=np.ones(2, np.int32), converters_lower_bound=0, optimal=False)
    assert "beyond the limits of its mode" in verify(joined).faults[0]


def with_penalties(seed):
    network, services = on_ample_spectrum(seed)
    random = np.random.default_rng(seed)

    def curve(most):
        return tuple(
            zip([0, *np.sort(random.uniform(most / 4, most, 2))], np.cumsum(random.uniform(0, 1.5, 3)), strict=True)
        )

    modes = tuple(replace(mode, penalties=Penalties(curve(40_000), curve(2.5))) for mode in services.modes)
    return network, replace(services, modes=modes)


@pytest.mark.parametrize("seed", range(10))
def test_with_ample_spectrum_the_cost_is_the_least(seed):
    network, services = with_penalties(seed)
    least, result = least_costs(network, services, Options(equipment="test")), planned(network, services)
    assert plan_cost(result) == pytest.approx(sum(cost for cost in least if cost < math.inf))
    assert result.count(Status.BLOCKED) == least.count(math.inf)
    assert result.optimal or network.limits_converters or math.inf in least
