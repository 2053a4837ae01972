"""The carriers that `--drop-missing` empties. One that new clients can use is better left lit than lit again."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np

from wdm_algos.model import Array, Network, Options, Plan, Protection, Services, Status
from wdm_algos.model.bill import GBPS_TOLERANCE
from wdm_algos.model.clients import protects
from wdm_io.services.live_clients.riders import Rider, as_riders
from wdm_io.services.single_services import settle


def wanted_again(
    old: Plan, lit: Array, staying: Iterable[Rider], waiting: Services, network: Network, options: Options
) -> list[str]:
    """Those that first fit takes for the `waiting` clients, once the room of the other `lit` carriers is gone."""
    carriers, loads = old.services.take(lit), defaultdict(list)
    for rider in staying:
        for leg in rider.client.legs:
            loads[leg].append(rider.gbps)
    room = carriers.by_mode("gbps") - [sum(loads[name]) for name in carriers.ids]
    most = {mode.name: 1 if options.grooming == "none" else mode.max_clients for mode in waiting.modes}
    limits = [most.get(carriers.modes[mode].name) or np.inf for mode in np.asarray(carriers.mode).tolist()]
    ports = np.array(limits) - [len(loads[name]) for name in carriers.ids]
    protection = np.where(old.status[lit] == Status.PLANNED, carriers.protection, Protection.NONE).tolist()

    def way(rider: Rider) -> tuple[str, ...]:
        return rider.ends if options.directed else tuple(sorted(rider.ends))

    between = defaultdict(list)
    for at, carrier in enumerate(as_riders(carriers, old.network, old.options)):
        between[way(carrier)].append(at)
    # Whether a route suits a client's rules is the planner's to say, so such a client counts on nothing.
    new = as_riders(settle(waiting, options, []), network, options)
    kinds = Counter((each.gbps, each.protection, each.disjoint, way(each)) for each in new if not each.rule.steers)
    wanted = set()
    for (gbps, *asks, ends), count in sorted(kinds.items(), reverse=True):
        for at in sorted(between[ends], key=lambda at: (not loads[carriers.ids[at]] and at not in wanted, room[at])):
            fitting = min(count, ports[at], (room[at] + GBPS_TOLERANCE) // gbps)
            if fitting > 0 and protects(protection[at], carriers.disjoint[at], *asks):
                count, ports[at], room[at] = count - fitting, ports[at] - fitting, room[at] - fitting * gbps
                wanted.add(at)
    return [carriers.ids[at] for at in sorted(wanted) if not loads[carriers.ids[at]]]
