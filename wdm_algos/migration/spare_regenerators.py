"""Moving a new regenerator along its route, to a node where the transceivers for it have become free."""

from collections import Counter
from dataclasses import replace

import numpy as np

from wdm_algos.model import Array, Plan, Services
from wdm_algos.model.bill import by_node_and_mode, owned_transceivers, stock
from wdm_algos.model.fibers import equip
from wdm_algos.optics.line import line_under


def with_spares_used(plan: Plan, paths: Array) -> Services:
    """`plan` is the `kept_part` of its services, with their options. Only these lightpaths change."""
    if not plan.services.modes or not np.isin(plan.hop_path[plan.converters.after], paths).any():
        return plan.services
    shifts = _Shifts(plan)
    for path in paths[plan.services.has_mode[paths >> 1]].tolist():
        first, end = plan.paths.start[path : path + 2].tolist()
        cuts = [*(first + np.flatnonzero(plan.starts_segment[first:end])).tolist(), end]
        for number in range(1, len(cuts) - 1):
            cuts[number] = shifts.best_place(path, *cuts[number - 1 : number + 2])
    installed = plan.services.installed
    lit = replace(installed.lit, fiber=shifts.fiber, wavelength=shifts.wavelength, regenerated=shifts.regenerated)
    return replace(plan.services, installed=lit.spread(installed.is_lit, len(installed.fiber)))


class _Shifts:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.fiber, self.wavelength = plan, plan.fiber.copy(), plan.wavelength.copy()
        self.regenerated = plan.services.installed.lit.has_regenerator.copy()
        self.spare = Counter(owned_transceivers(plan))
        self.spare.subtract(by_node_and_mode(stock(plan)))
        self.network = equip(plan.network, plan.options)
        self.room = self.network.converter_limits - np.bincount(plan.converters.node, minlength=len(plan.network.nodes))
        self.line = line_under(plan)
        self.reach, self.row = self.line.reach_km(plan.services), self.line.noise_rows(plan.services)
        self.tail = plan.network.arc_tail[plan.paths.items]

    def best_place(self, path: int, begin: int, cut: int, end: int) -> int:
        """The regenerator before the hop `cut` parts the hops from `begin` to `end`. Return where it stands then."""
        mode = int(np.asarray(self.plan.services.mode)[path >> 1])
        if self.spare[self.tail[cut], mode] >= 0:
            return cut
        for place in range(begin + 1, end):
            node, parts = self.tail[place], (slice(begin, place), slice(place, end))
            links = (self.plan.paths.items[each] >> 1 for each in parts)
            closes = all(self.line.closes(self.row[path >> 1], self.reach[path >> 1], each) for each in links)
            if self.spare[node, mode] < 2 or self.room[node] < 1 or not closes:
                continue
            # The hops between the two places join the other segment.
            hops, wavelength = range(min(place, cut), max(place, cut)), self.wavelength[cut - (place > cut)]
            fibers = [self._free_fiber(hop, wavelength) for hop in hops]
            if all(fibers):
                self.fiber[hops], self.wavelength[hops] = fibers, wavelength
                for hop, change in ((cut, 1), (place, -1)):
                    self.regenerated[hop] = change < 0
                    self.spare[self.tail[hop], mode] += 2 * change
                    self.room[self.tail[hop]] += change
                return place
        return cut

    def _free_fiber(self, hop: int, wavelength: int) -> int:
        """One on which the hop can have this block, or 0."""
        plan, slots = self.plan, self.plan.hop_slots
        if wavelength == self.wavelength[hop]:
            return int(self.fiber[hop])
        link, top = self.network.links[plan.paths.items[hop] >> 1], wavelength + slots[hop] - 1
        others = (
            (plan.hop_lane == plan.hop_lane[hop]) & (self.wavelength <= top) & (self.wavelength + slots > wavelength)
        )
        others[hop] = False
        if any(wavelength <= number <= top for number in link.reserved):
            return 0
        offered = {fiber for fiber, size in enumerate(link.wavelengths, 1) if size >= top}
        # `--fibers auto` may have lit its own fiber, which is like the first.
        offered |= {int(self.fiber[hop])} if self.fiber[hop] > len(link.wavelengths) and offered else set()
        return min(offered - set(self.fiber[others].tolist()), default=0)
