"""Where a further fiber is lit for a service that waits."""

from dataclasses import replace

import numpy as np

from tests.builders import network_of, services_of
from wdm_algos.dimensioning.obstacles import fullest_links, obstructing_links
from wdm_algos.model import Options, Plan


def waiting_beside(lit, open_links=(True, True, True)):
    """A block of two slots waits for A>B>C>D. `lit` has the routes and first slots of others, on fibers of 4."""
    network = network_of("A-B B-C C-D", (4,))
    services = services_of(network, [*(route for route, _ in lit), "A>B>C>D"], slots=np.full(len(lit) + 1, 2, np.int32))
    waits = np.repeat(np.arange(len(services)) == len(lit), 2)
    plan = Plan(
        network=network,
        services=services,
        options=Options(),
        paths=services.given.only(~waits),
        reason=np.zeros(len(services), np.int8),
        fiber=np.ones(len(lit), np.int32),
        wavelength=np.array([slot for _, slot in lit], np.int32),
    )
    return replace(plan, waiting=services.given.only(waits), unstated_fibers=np.array(open_links))


def test_the_block_with_the_fewest_full_links_gets_them():
    """Slots 1-2 are taken on two links, and 3-4 on one."""
    lit = [("A>B", 1), ("B>C", 3), ("C>D", 1)]
    assert obstructing_links(waiting_beside(lit), 1.0).tolist() == [False, True, False]
    assert obstructing_links(waiting_beside(lit, (True, False, True)), 1.0).tolist() == [True, False, True]
    assert not obstructing_links(waiting_beside(lit, (False, False, True)), 1.0).any()


def test_a_plan_that_is_made_anew_gets_the_fullest_link():
    assert fullest_links(waiting_beside([("A>B", 1), ("C>D", 1), ("C>D", 3)])).tolist() == [False, False, True]
