"""A new route takes only channels and converters that are free or its service's own.

What a route holds is given up only after the failure at which another route replaces it.
"""

import numpy as np

from wdm_algos.model import PROTECTION, Ragged
from wdm_algos.verify.hops import pack, unpack
from wdm_algos.verify.restoration.keys import among, look_up, rows_of
from wdm_algos.verify.restoration.start import SEVERAL
from wdm_algos.verify.restoration.timeline import EventFaults, Timeline

_FREE = -1


def check_channels(timeline: Timeline, faults: EventFaults) -> None:
    start, arcs = timeline.start, timeline.new.items
    widths = timeline.plan.services.widths[timeline.service[timeline.hop_event]]
    hop, channel = start.channels_of(arcs, timeline.fiber, timeline.wavelength, widths)
    order = np.argsort(channel, kind="stable")
    hop, channel = hop[order], channel[order]
    event = timeline.hop_event[hop]
    service, failure = timeline.service[event], timeline.failure[event]

    def takes(at: int) -> str:
        where = f"on fiber {timeline.fiber[hop[at]]} of {faults.link(arcs[hop[at]] >> 1)}"
        return f"{faults.new_route(event[at])} takes wavelength {unpack(channel[at])[1]} {where}"

    path = look_up(start.channels, start.holder, channel, _FREE)
    faults.add(path == SEVERAL, lambda at: f"{takes(at)}, which several backups share")
    foreign = np.flatnonzero((path >= 0) & (path >> 1 != service))
    is_held = timeline.given_up_at(path[foreign], failure[foreign]) >= failure[foreign]
    faults.add(
        foreign[is_held | (path[foreign] & 1 == PROTECTION)],
        lambda at: f"{takes(at)}, which {faults.path(path[at])} holds",
    )
    # Each channel's users are in the order of time, so it is enough to hold each against the one before it.
    later = 1 + np.flatnonzero(
        (np.diff(channel) == 0) & (np.diff(timeline.scenario[failure]) == 0) & (np.diff(service) != 0)
    )
    faults.add(
        later[timeline.given_up_at(timeline.route[event[later - 1]], failure[later]) >= failure[later]],
        lambda at: (
            f"{takes(at)}, which {faults.service(service[at - 1])} holds since step {timeline.step[failure[at - 1]]}"
        ),
    )


def check_converters(timeline: Timeline, faults: EventFaults) -> None:
    """A new route that converts where its backup does borrows that converter, and needs none of its own there."""
    start, restored = timeline.start, timeline.restored
    event = timeline.hop_event[timeline.regenerated]
    node = timeline.plan.network.arc_tail[timeline.new.items[timeline.regenerated]]
    is_own = ~among(pack(timeline.service[event], node), start.backup_converters)
    event, node = event[is_own], node[is_own]
    by_route = start.converters.plus(Ragged.from_pairs(event, node, len(timeline.service)))
    row, old_node = rows_of(by_route, timeline.replaced[restored])
    new, old = pack(event, node), pack(restored[row], old_node)
    taken, given_up = new[~among(new, old)], old[~among(old, new)]
    # The ledger of each node in each scenario. Within a failure, all is taken before anything is given up.
    event, node = unpack(np.append(taken, given_up))
    change, failure = np.repeat([1, -1], [len(taken), len(given_up)]), timeline.failure[event]
    order = np.argsort(pack(node, failure), kind="stable")
    event, node, change = event[order], node[order], change[order]
    ledger, total = pack(node, timeline.scenario[failure[order]]), np.cumsum(change)
    in_use = total - (total - change)[np.searchsorted(ledger, ledger)]
    faults.add(
        (change > 0) & (in_use > start.spare_converters[node]),
        lambda at: (
            f"{faults.new_route(event[at])} takes a converter at {faults.node(node[at])}, which has none to spare"
        ),
    )
