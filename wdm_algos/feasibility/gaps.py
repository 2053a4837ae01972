"""Where the kept services of a plan leave room for a further block, and which links lack it."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from wdm_algos.model import Array, Network, Options, Plan, Ragged, Services
from wdm_algos.model.fibers import equip
from wdm_algos.model.kept import kept_part
from wdm_algos.model.ragged import spans
from wdm_algos.model.risks import working_risks


class Gaps:
    """Beside the kept ones of these services, whose `plan` it has."""

    def __init__(self, network: Network, services: Services, options: Options) -> None:
        self.plan = plan = replace(kept_part(equip(network, options), services), options=options)
        self.lanes = 2 if options.directed else 1
        self.top = max((size for link in plan.network.links for size in link.wavelengths), default=options.wavelengths)
        self.hops = Ragged.from_pairs(plan.hop_lane, np.arange(len(plan.hop_lane)), self.lanes * len(network.links))
        self.risks = working_risks(network, plan.paths, services.disjoint)
        held = np.bincount(plan.converters.node, minlength=len(network.nodes))
        self.spare_converters = plan.network.converter_limits - held
        self._free: dict[tuple[int, int], Array] = {}

    def starts(self, arc: int, width: int, rivals: Array | None = None) -> Array:
        """`[fiber, wavelength]`, both from 0: whether a block can begin there.

        A shared backup can also join other backups, unless one of their services is among its `rivals`.
        """
        plan, lane = self.plan, arc * self.lanes // 2
        if (lane, width) not in self._free:
            self._free[lane, width] = self._free_starts(lane, width)
        starts = self._free[lane, width].copy()
        if rivals is not None:
            hops = self.hops.row(lane)
            hops = hops[plan.hop_shared[hops] & (plan.hop_slots[hops] == width)]
            for chosen, is_open in ((hops, True), (hops[rivals[plan.hop_path[hops] >> 1]], False)):
                starts[plan.fiber[chosen] - 1, plan.wavelength[chosen] - 1] = is_open
        return starts

    def rivals(self, risks: Array) -> Array:
        """Whether each service's working path has any of these risks."""
        return np.bincount(self.risks.item_rows, np.isin(self.risks.items, risks), len(self.plan.services)) > 0

    def _free_starts(self, lane: int, width: int) -> Array:
        plan, link, hops = self.plan, self.plan.network.links[lane // self.lanes], self.hops.row(lane)
        closed, slots = np.arange(-1, self.top + width) >= np.array(link.wavelengths)[:, None], plan.hop_slots[hops]
        closed[:, [number for number in link.reserved if number <= self.top]] = True
        closed[np.repeat(plan.fiber[hops] - 1, slots), spans(plan.wavelength[hops], slots)] = True
        counts = closed.cumsum(axis=1)
        return counts[:, width : width + self.top] == counts[:, : self.top]

    def lacking_on(self, trial: Plan) -> list[int]:
        """The links that must be freed, if the new services of another plan are to have their routes in this one."""
        risks, lacking = working_risks(trial.network, trial.paths, trial.services.disjoint), []
        taken: dict[int, list[tuple[int, int, int]]] = defaultdict(list)  # by lane: the blocks of earlier pieces
        for hops in self._pieces(trial):
            width, arcs = int(trial.hop_slots[hops[0]]), trial.paths.items[hops].tolist()
            rivals = self.rivals(risks.row(trial.hop_path[hops[0]] >> 1))
            starts = [
                self.starts(arc, width, rivals if trial.hop_shared[hop] else None)
                for hop, arc in zip(hops, arcs, strict=True)
            ]
            for hop, own in zip(hops, starts, strict=True):
                for fiber, lowest, slots in taken[trial.hop_lane[hop]]:
                    own[fiber, max(lowest - width + 1, 0) : lowest + slots] = False
            best = int(np.sum([own.any(axis=0) for own in starts], axis=0).argmax())
            for hop, arc, own in zip(hops, arcs, starts, strict=True):
                if own[:, best].any():
                    taken[trial.hop_lane[hop]].append((int(own[:, best].argmax()), best, width))
                else:
                    lacking.append((hop, arc >> 1))
        return list(dict.fromkeys(link for _, link in sorted(lacking)))

    def _pieces(self, trial: Plan) -> list[list[int]]:
        """The new hops, in groups that need one wavelength, if every converter that is to spare is used."""
        services, start, arcs = trial.services, trial.paths.start.tolist(), trial.paths.items
        new = np.flatnonzero(~services.kept[trial.hop_path >> 1]).tolist()
        joints = [(hop - 1, hop, trial.network.arc_tail[arcs[hop]]) for hop in new if not trial.starts_segment[hop]]
        for service in np.flatnonzero(~services.kept & ~services.tunable & (trial.paths.sizes[1::2] > 0)).tolist():
            working, backup, end = start[2 * service : 2 * service + 3]
            joints += (working, backup, services.source[service]), (backup - 1, end - 1, services.target[service])
        own = trial.converters.node[~services.kept[trial.converters.service] & ~trial.converters.terminal]
        spare = self.spare_converters - np.bincount(own, minlength=len(self.spare_converters))
        piece = {hop: [hop] for hop in new}
        for before, after, node in joints:
            spare[node] -= 1
            if spare[node] < 0 and piece[before] is not piece[after]:
                joined = piece[before] + piece[after]
                piece |= dict.fromkeys(joined, joined)
        return [hops for first, hops in piece.items() if hops[0] == first]


def closed_cut(network: Network, source: int, target: int, is_open: Array) -> list[int]:
    """Links that are not open, of which every route crosses one. None is needless for that. `is_open` is by arc."""
    cuts = []
    for near, far, arcs in ((source, target, is_open), (target, source, is_open[np.arange(len(is_open)) ^ 1])):
        inside = reached(network, near, arcs)
        if inside[far]:
            return []
        beyond = reached(network, far, ~inside[network.arc_head])
        cuts.append((np.flatnonzero(inside[network.arc_tail] & beyond[network.arc_head]) >> 1).tolist())
    return min(cuts, key=len)


def reached(network: Network, start: int, is_open: Array) -> Array:
    """Whether each node can be reached over the open arcs."""
    seen, front = np.zeros(len(network.nodes), bool), np.array([start])
    while len(front):
        seen[front] = True
        arcs = network.arcs_out.take(front).items
        front = np.unique(network.arc_head[arcs[is_open[arcs] & ~seen[network.arc_head[arcs]]]])
    return seen
