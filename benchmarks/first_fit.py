"""The textbook baseline for free routes: services in order, each by first fit on one of its five shortest paths.

Sets of wavelengths and of links are integers with one bit for each.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import islice, pairwise

import networkx as nx

from wdm_algos.model import Protection

PATHS = 5
MOST_EXTRA_HOPS = 6


@dataclass
class Outcome:
    blocked: int = 0
    converters: int = 0
    wavelengths: int = 0


class FirstFit:
    """One fiber of `wavelengths` on every link. Protection is link-disjoint, with fixed transceivers."""

    def __init__(self, network, wavelengths: int, directed: bool) -> None:
        self.shift, self.all = int(not directed), (1 << wavelengths) - 1
        heads = network.arc_head.tolist()
        self.out = [
            [(arc, heads[arc]) for arc in network.arcs_out.row(node).tolist()] for node in range(len(network.nodes))
        ]
        graph = nx.Graph((link.source, link.target) for link in network.links)
        self.hops_to = cache(lambda target: nx.single_source_shortest_path_length(graph, target))
        self.taken = defaultdict(int)
        self.backups = defaultdict(dict)  # lane -> wavelength -> the links whose cut calls on that channel

    def plan(self, services) -> Outcome:
        outcome = Outcome()
        for source, target, protection in zip(
            services.source.tolist(), services.target.tolist(), services.protection.tolist(), strict=True
        ):
            best = None
            for hops in self.candidates(source, target, protection):
                chosen = self.farthest_reach(hops)
                if chosen:
                    closed = chosen + chosen[:1] * (protection != Protection.NONE)
                    converters = sum(a != b for a, b in pairwise(closed))
                    # Without converters, the lowest wavelength decides only where their number is the aim.
                    rank = (converters, max(chosen) if self.shift == 0 else 0)
                    if best is None or rank < best[0]:
                        best = rank, hops, chosen
                    if rank == (0, 0):
                        break
            if best is None:
                outcome.blocked += 1
                continue
            outcome.converters += best[0][0]
            outcome.wavelengths = max(outcome.wavelengths, max(best[2]) + 1)
            for (lane, risks), wavelength in zip(*best[1:], strict=True):
                self.taken[lane] |= 1 << wavelength
                if risks:
                    self.backups[lane][wavelength] = self.backups[lane].get(wavelength, 0) | risks
        return outcome

    def candidates(self, source, target, protection):
        """Lists of (lane, risks of the working path if the hop may share), out and back."""
        for working in islice(self.paths(source, target, 0), PATHS):
            out = [(arc >> self.shift, 0) for arc in working]
            if protection == Protection.NONE:
                yield out
                continue
            links = sum(1 << (arc >> 1) for arc in working)
            for backup in islice(self.paths(source, target, links), PATHS):
                yield out + [(arc >> self.shift, links * (protection == Protection.SHARED)) for arc in backup[::-1]]

    def paths(self, source, target, avoided):
        """Loop-free paths, those of fewest hops first."""
        ahead = self.hops_to(target)

        def extend(node, left, visited):
            if node == target:
                yield from [[]] * (left == 0)
                return
            for arc, head in self.out[node]:
                if ahead[head] < left and head not in visited and not avoided >> (arc >> 1) & 1:
                    yield from ([arc, *rest] for rest in extend(head, left - 1, (*visited, head)))

        for extra in range(MOST_EXTRA_HOPS + 1):
            yield from extend(source, ahead[source] + extra, (source,))

    def farthest_reach(self, hops):
        """The lowest wavelength that reaches farthest, again and again. None if a hop has none."""
        chosen, common, run = [], self.all, 0
        for lane, risks in hops:
            free = self.all & ~self.taken[lane]
            if risks:
                free |= sum(1 << wavelength for wavelength, called in self.backups[lane].items() if not called & risks)
            if not free:
                return None
            if not common & free:
                chosen, common, run = chosen + [_lowest(common)] * run, self.all, 0
            common, run = common & free, run + 1
        return chosen + [_lowest(common)] * run


def _lowest(bits: int) -> int:
    return (bits & -bits).bit_length() - 1
