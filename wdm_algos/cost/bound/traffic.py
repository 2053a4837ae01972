"""What must be carried: commodities whose routes are open, and the load of those whose routes are fixed."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from wdm_algos.cost.bound.commodities import Commodities, commodities_of
from wdm_algos.cost.bound.protected import sure_protection
from wdm_algos.cost.total import LitLine, lit_line
from wdm_algos.model import PROTECTION, WORKING, Array, Network, Options, Protection, Services
from wdm_algos.model.bill import plan_cost, service_gbps
from wdm_algos.model.kept import kept_part
from wdm_algos.model.prices import Prices


class Traffic(NamedTuple):
    """A *lane* is a link, or in a directed plan an arc."""

    free: Commodities
    arc_lane: Array
    taken: Array  # by lane: the slots that fixed routes hold alone
    spare: Array  # by lane: the fewest that fixed backups share
    lit: LitLine  # by the kept services
    kept_transceivers: float
    kept_converters: float  # the cost of those of services without a mode
    given_cost: float  # the least for transceivers and regenerators on the other fixed routes
    widths: Array  # that blocks may have

    @property
    def fixed(self) -> Array:
        return self.taken + self.spare

    @property
    def lanes_of_link(self) -> int:
        return 1 + int(self.arc_lane[1] > 0)


def traffic_of(network: Network, services: Services, options: Options) -> Traffic:
    kept, arcs = services.kept, np.arange(len(network.arc_tail))
    arc_lane, protection = arcs if options.directed else arcs >> 1, sure_protection(network, services, options)
    gbps = service_gbps(services) if services.modes else np.ones(len(services))
    is_given = _has_fixed_routes(network, services, options, protection)
    free, given = (np.flatnonzero(~kept & (gbps > 0) & chosen) for chosen in (~is_given, is_given))
    on_routes, kind = commodities_of(network, services, options, given, gbps, protection)
    widths = services.widths * kept
    widths[given] = (on_routes.fewest_slots / on_routes.count)[kind]

    path = services.given.item_rows
    counts = np.where(kept[path >> 1], services.installed.is_lit, (path & 1 == WORKING) | (protection[path >> 1] > 0))
    shares = (path & 1 == PROTECTION) & (services.protection[path >> 1] == Protection.SHARED)

    def hops(chosen: Array, values: Array, columns: Array) -> csr_array:
        return csr_array((values[path >> 1][chosen], (path[chosen] >> 1, columns[services.given.items[chosen]])), shape)

    shape = len(services), arc_lane[-1] + 1
    # When a link fails, the backups of all working paths on it are in use together.
    working = hops(counts & (path & 1 == WORKING), np.ones(len(services)), arcs >> 1)
    spare = (working.T @ hops(counts & shares, widths, arc_lane)).max(axis=0).toarray().reshape(-1)

    held = kept_part(network, services, options)
    stays = ~services.has_mode[held.converters.service] & (~held.converters.terminal | (services.displaced is None))
    commodities = commodities_of(network, services, options, free, gbps, protection)[0]
    return Traffic(
        commodities,
        arc_lane,
        hops(counts & ~shares, widths - _slots_to_share(services, options), arc_lane).sum(axis=0).astype(float),
        spare,
        lit_line(held),
        plan_cost(held) if services.modes else 0.0,
        np.count_nonzero(stays) * (network.prices or Prices()).cost("converter"),
        float(on_routes.least_cost.sum()),
        np.concatenate([services.widths[kept], commodities.widths, on_routes.widths]).astype(np.int64),
    )


def _slots_to_share(services: Services, options: Options) -> Array | float:
    """By service. A client takes its slots wherever it goes, so the room in a kept carrier counts as free slots."""
    if not services.clients:
        return 0.0
    room = np.nan_to_num(services.by_mode("gbps") - services.demand_gbps) * (services.is_for_clients & services.kept)
    return np.maximum(room, 0) * min(mode.slots(options.spacing_ghz) / mode.gbps for mode in services.modes)


def _has_fixed_routes(network: Network, services: Services, options: Options, protection: Array) -> Array:
    """A service with any choice left counts as free to take any route, which can only lower the bound."""
    given = services.given
    ends = np.sort(network.arc_tail.reshape(-1, 2), axis=1)
    _, pair, links = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    has_twin = np.bincount(given.item_rows, links[pair.reshape(-1)][given.items >> 1] > 1, len(given.sizes)) > 0
    is_fixed = (given.sizes > 0) & ~(services.given_by_nodes & has_twin) & (not options.reroute)
    stays = True if services.displaced is None else ~services.displaced
    return is_fixed[WORKING::2] & (is_fixed[PROTECTION::2] | (protection == Protection.NONE)) & stays
