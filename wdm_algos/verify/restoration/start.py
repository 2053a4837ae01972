"""The plan as every scenario finds it: what fails together, and who holds which channel and converter."""

import numpy as np

from wdm_algos.model import PROTECTION, WORKING, Array, Network, Plan, Ragged
from wdm_algos.model.network import NO_LIMIT
from wdm_algos.model.ragged import spans
from wdm_algos.verify.hops import pack
from wdm_algos.verify.segments import converter_nodes, transit_converters

SEVERAL = -2  # in place of a lightpath: backups share the channel


class Start:
    def __init__(self, plan: Plan) -> None:
        self.plan, network = plan, plan.network
        self.risk_links = _risk_links(network)
        working = plan.hop_path & 1 == WORKING
        self.working_on_link = Ragged.from_pairs(
            plan.paths.items[working] >> 1, plan.hop_path[working] >> 1, len(network.links)
        )
        self._first_fiber = np.cumsum([0, *(len(link.wavelengths) for link in network.links)])
        hop, keys = self.channels_of(plan.paths.items, plan.fiber, plan.wavelength, plan.hop_slots)
        # The keys of the channels in use, and the lightpath on each.
        self.channels, first, channel, users = np.unique(keys, True, True, True)
        self.holder = np.where(users > 1, SEVERAL, plan.hop_path[hop[first]])
        # By service: the places in `channels` of those that its backup shares.
        shared = users[channel] > 1
        self.contested = Ragged.from_pairs(plan.hop_path[hop[shared]] >> 1, channel[shared], len(plan.services))
        # By lightpath: the nodes at which it converts on its way. A terminal converter stays with the backup.
        after = transit_converters(plan)
        self.converters = Ragged.from_pairs(
            plan.hop_path[after], network.arc_tail[plan.paths.items[after]], 2 * len(plan.services)
        )
        on_backup = self.converters.take(np.arange(PROTECTION, 2 * len(plan.services), 2))
        self.backup_converters = pack(on_backup.item_rows, on_backup.items)
        most, used = network.converter_limits, np.bincount(converter_nodes(plan), minlength=len(network.nodes))
        self.spare_converters = np.where(most < NO_LIMIT, np.maximum(most - used, 0), 0)

    def channels_of(self, arcs: Array, fiber: Array, wavelength: Array, slots: Array) -> tuple[Array, Array]:
        """For each slot of these hops' blocks: its hop, and the key of its channel."""
        hop = np.repeat(np.arange(len(arcs)), slots)
        strand = 2 * (self._first_fiber[arcs >> 1] + fiber - 1) + (arcs & self.plan.options.directed)
        return hop, pack(strand[hop], spans(wavelength, slots))


def _risk_links(network: Network) -> Ragged:
    """The links that fail with each link, then with each node, and then with each shared-risk group."""
    links, groups = len(network.links), network.link_srlgs
    alone = Ragged.from_sizes(np.ones(links, np.int64), np.arange(links))
    at_node = Ragged(network.arcs_out.start, network.arcs_out.items >> 1)
    return alone.plus(at_node).plus(Ragged.from_pairs(groups.items, groups.item_rows, len(network.srlg_names)))
