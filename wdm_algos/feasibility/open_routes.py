"""The routes that have room for one further service, by a depth-first search within a budget.

It drops a route only if that cannot be lit. So where it lists none and is not `cut_short`, none exists.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wdm_algos.feasibility.gaps import Gaps
from wdm_algos.kernels.graph import flat_graph
from wdm_algos.kernels.rules import HeldRoutes, barred_links, flat_rules
from wdm_algos.model import (
    NO_MODE,
    PROTECTION,
    WORKING,
    Array,
    Protection,
    Ragged,
    Services,
)
from wdm_algos.model.risks import links_at_risk, path_risks
from wdm_algos.optics.line import is_too_far, line_of
from wdm_algos.optics.tuning import tunings
from wdm_algos.routing.route_limits import route_limits

MOST_STEPS = 60_000  # arcs looked at, in all modes together
_ANY = -1  # a set of wavelengths has a bit for each


class OpenRoutes:
    """For the one service of `gaps.plan` that is not kept."""

    def __init__(self, gaps: Gaps, demand: int) -> None:
        network, services, options = gaps.plan.network, gaps.plan.services, gaps.plan.options
        self.network, self.options, self.gaps, self.steps, given = network, options, gaps, 0, services.given
        self.asked = asked = services.take(np.array([demand]))
        self.source, self.target = int(asked.source[0]), int(asked.target[0])
        self.limits, self.line = route_limits(network, asked, options), line_of(network, services.modes, options)
        graph, rules = flat_graph(network, False), flat_rules(network, services)
        held = HeldRoutes(given.start[:-1], given.sizes.astype(np.int32), given.items)
        self.barred = [barred_links(graph, rules, held, 2 * demand + role) for role in (WORKING, PROTECTION)]
        self.via = rules.via.row(demand).tolist() if len(rules.kind) else []
        self.converts = (self.gaps.spare_converters > 0).tolist()
        self.head, self.km = network.arc_head.tolist(), np.nan_to_num(network.link_km).tolist()
        self.arcs_out = [network.arcs_out.row(node).tolist() for node in range(len(network.nodes))]

    @property
    def cut_short(self) -> bool:
        return self.steps >= MOST_STEPS

    def choices(self, mode: int) -> Iterator[tuple[list[int], list[int]]]:
        """A working path and its backup. Both count on every spare converter, so a pair may still lack one."""
        network, asked = self.network, self.asked if mode == NO_MODE else replace(self.asked, mode=np.array([mode]))
        width = int(asked.widths[0]) if mode == NO_MODE else asked.modes[mode].slots(self.options.spacing_ghz)
        tuning = tunings(replace(asked, slots=np.array([width])), self.options, self.gaps.top)
        tuned = _bits(tuning.starts[tuning.row])
        free = [_bits(self.gaps.starts(arc, width)) & tuned for arc in range(len(self.head))]
        for working, first, last in self._routes(asked, WORKING, free, self.barred[WORKING], _ANY, _ANY):
            if asked.protection[0] == Protection.NONE:
                yield working, []
                continue
            risks, own = path_risks(network, Ragged.from_lists([working]), asked.disjoint).items, free
            if asked.protection[0] == Protection.SHARED:
                rivals = self.gaps.rivals(risks)
                own = [_bits(self.gaps.starts(arc, width, rivals)) & tuned for arc in range(len(self.head))]
                self.steps += 30 * len(own)  # for the time that this takes
            is_loose = asked.tunable[0] or bool(asked.modes)
            ends = (
                _ANY if is_loose or self.converts[node] else bits
                for node, bits in ((self.source, first), (self.target, last))
            )
            barred = self.barred[PROTECTION] | links_at_risk(network, risks)
            yield from ((working, backup) for backup, _, _ in self._routes(asked, PROTECTION, own, barred, *ends))

    def _routes(
        self, asked: Services, role: int, free: list[int], barred: Array, at_source: int, at_target: int
    ) -> Iterator[tuple[list[int], int, int]]:
        """With each, the wavelengths that are open to its first and to its last segment."""
        free = [0 if closed else bits for bits, closed in zip(free, np.repeat(barred, 2).tolist(), strict=True)]
        onward, hops_left = self._onward(free, at_target)
        noise = self.line.least_noise[self.line.noise_rows(asked)[0]].tolist()
        reach = float(self.line.reach_km(asked)[0])
        via = self.via if role == WORKING else []
        # The nodes and arcs so far, the wavelengths of the first and of the present segment, its km and noise, all km.
        stack = [([self.source], list[int](), 0, at_source, 0.0, 0.0, 0.0)]
        while stack and not self.cut_short:
            nodes, arcs, first, bits, km, worn, total = stack.pop()
            if nodes[-1] == self.target:
                if [node for node in nodes if node in via] == via:
                    yield arcs, first or bits, bits
                continue
            if arcs and self.converts[nodes[-1]]:
                first, bits, km, worn = first or bits, _ANY, 0.0, 0.0
            for arc in sorted(self.arcs_out[nodes[-1]], key=lambda arc: -hops_left[self.head[arc]]):
                self.steps += 1
                node, length, wear = self.head[arc], self.km[arc >> 1], worn + noise[arc >> 1]
                is_within = (
                    len(nodes) + hops_left[node] <= self.limits.hops[role] and total + length <= self.limits.km[role]
                )
                left = bits & free[arc] & onward[node]
                if left and is_within and node not in nodes and not is_too_far(km + length, wear, reach):
                    stack.append(([*nodes, node], [*arcs, arc], first, left, km + length, wear, total + length))

    def _onward(self, free: list[int], at_target: int) -> tuple[list[int], list[int]]:
        """For each node: the wavelengths on which arriving light can get to the target, and the fewest hops."""
        onward, hops = [0] * len(self.arcs_out), [len(self.arcs_out)] * len(self.arcs_out)
        onward[self.target], hops[self.target], queue = at_target, 0, [self.target]
        for node in queue:
            for arc in self.arcs_out[node]:
                self.steps += 1
                tail, bits = self.head[arc], onward[node] & free[arc ^ 1]
                if not bits or tail in (self.source, self.target):
                    continue
                now = _ANY if self.converts[tail] else onward[tail] | bits, min(hops[tail], hops[node] + 1)
                if now != (onward[tail], hops[tail]):
                    onward[tail], hops[tail] = now
                    queue.append(tail)
        return onward, hops


def _bits(starts: Array) -> int:
    return int.from_bytes(np.packbits(starts.any(axis=0), bitorder="little").tobytes(), "little")
