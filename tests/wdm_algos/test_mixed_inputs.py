"""Random mixes of reach, limits at nodes and slots with everything else. `plan` verifies each plan itself."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.brute_force import route_choices
from tests.brute_force_optics import limits_of, routes_of
from tests.optical_cases import keeping, mixed_case
from wdm_algos.model import Protection, Reason, Status
from wdm_algos.planning import plan


def can_be_cut(network, arcs, reach, limits):
    """Whether regenerators at all nodes that allow one bring the path within reach."""
    stops = [0, *(hop for hop in range(1, len(arcs)) if limits[network.arc_tail[arcs[hop]]]), len(arcs)]
    return all(sum(network.link_km[arc >> 1] for arc in arcs[start:end]) <= reach for start, end in pairwise(stops))


def true_reasons(network, services, options, service):
    """What may be said of a service that is blocked, from all the routes that it could take."""
    if not route_choices(network, services.source[service], services.target[service], Protection.NONE, 0):
        return {Reason.NO_PATH}
    pairs = routes_of(network, services, options, service)
    if options.max_hops:
        return set(Reason) - {Reason.NONE, Reason.NO_PATH}
    if not pairs:
        return {Reason.NO_DISJOINT_PATH}
    reach, limits = services.reach[service], limits_of(network, options)
    if not any(all(can_be_cut(network, arcs, reach, limits) for arcs in pair) for pair in pairs):
        return {Reason.OUT_OF_REACH}
    return {Reason.NO_CAPACITY}


def check(network, services, options):
    result = plan(network, services, options)
    for service in np.flatnonzero(result.status != Status.PLANNED):
        reason = Reason(result.reason[service])
        if result.status[service] == Status.UNPROTECTED:
            assert options.allow_unprotected
            assert reason != Reason.NONE
        elif not options.allow_unprotected:
            reasons = true_reasons(network, services, options, service)
            assert reason in reasons, f"{reason.text} for {[each.text for each in reasons]} {options.minimize}"
    assert not result.reason[result.status == Status.PLANNED].any()
    return result


def plan_and_check(seed):
    network, services, options = mixed_case(seed)
    first = check(network, services, options)
    if seed % 3 == 0:
        # The fibers that were lit stay lit, as they do when a plan folder is read.
        aim = ("converters", "sites", options.minimize)[seed // 3 % 3]
        check(first.network, keeping(first, services, seed), replace(options, minimize=aim, seed=seed + 1))


@pytest.mark.parametrize("seed", range(50))
@pytest.mark.usefixtures("short_search_for_room")
def test_every_plan_is_valid_and_gives_true_reasons(seed):
    plan_and_check(seed)
