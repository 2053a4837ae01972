"""Whether anything that a tiny plan blocks would still fit into its free slots, by trying every route and cut.

It shares nothing with the product but the model. The services may have a reach in km only.
"""

import math
from collections import Counter
from itertools import pairwise, product

from tests.brute_force_optics import routes_of
from wdm_algos.model import NO_MODE, Status


def blocked_that_fit(plan):
    """The ids of the blocked services that could be lit beside the plan, in some mode if it has modes."""
    services, options, gaps = plan.services, plan.options, _Gaps(plan)
    return [
        services.ids[service]
        for service in range(len(services))
        if plan.status[service] == Status.BLOCKED
        and any(
            gaps.hold(service, pair, width, reach)
            for width, reach in _signals(plan, service)
            for pair in routes_of(plan.network, services, options, service)
            if max(map(len, pair)) <= (options.max_hops or math.inf)
        )
    ]


def _signals(plan, service):
    """Each width and reach that the service may have."""
    services = plan.services
    if not services.modes or services.mode[service] != NO_MODE:
        return [(int(services.widths[service]), services.reach[service])]
    spacing = plan.options.spacing_ghz
    return [(mode.slots(spacing), min(mode.reach_km or math.inf, services.reach[service])) for mode in services.modes]


class _Gaps:
    def __init__(self, plan):
        self.plan, self.held = plan, Counter(plan.converters.node.tolist())
        hops = zip(plan.hop_lane, plan.fiber, plan.wavelength, plan.hop_slots, strict=True)
        self.taken = {(lane, fiber, slot) for lane, fiber, first, width in hops for slot in range(first, first + width)}

    def hold(self, service, pair, width, reach):
        services, limits = self.plan.services, self.plan.network.converter_limits
        ends = int(services.source[service]), int(services.target[service])
        for ways in product(*(list(self._ways(arcs, width, reach)) for arcs in pair if arcs)):
            nodes = [node for way in ways for node in way[0]]
            if len(ways) == 2 and not services.tunable[service]:
                nodes += [node for at, node in enumerate(ends, 1) if not ways[0][at] & ways[1][at]]
                if not ways[0][0] or not ways[1][0]:
                    # One wavelength would have to match at both ends. Otherwise both are paid for, to be safe.
                    matches = set.intersection(*(way[at] for way in ways for at in (1, 2)))
                    nodes += [] if matches else [node for node in ends if node not in nodes]
            if all(self.held[node] + count <= limits[node] for node, count in Counter(nodes).items()):
                return True
        return False

    def _ways(self, arcs, width, reach):
        """The nodes of the converters, and the first slots that are open to the first and to the last segment."""
        network = self.plan.network
        for cuts in product((False, True), repeat=len(arcs) - 1):
            starts = [0, *(hop for hop, cut in enumerate(cuts, 1) if cut)]
            segments = [arcs[start:end] for start, end in pairwise([*starts, len(arcs)])]
            slots = [set.intersection(*(self._first_slots(arc, width) for arc in each)) for each in segments]
            km = max(sum(network.links[arc >> 1].length_km for arc in each) for each in segments)
            if all(slots) and km <= reach:
                yield [int(network.arc_tail[arcs[hop]]) for hop in starts[1:]], slots[0], slots[-1]

    def _first_slots(self, arc, width):
        link, lane = self.plan.network.links[arc >> 1], arc if self.plan.options.directed else arc >> 1

        return {
            first
            for fiber, size in enumerate(link.wavelengths, 1)
            for first in range(1, size - width + 2)
            if not any(
                slot in link.reserved or (lane, fiber, slot) in self.taken for slot in range(first, first + width)
            )
        }
