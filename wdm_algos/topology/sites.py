"""All that follows from the number of cross-connects, whatever links they get."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array, Protection
from wdm_algos.topology.request import Request


def links_allowed(oxcs: int, link_density: float) -> int:
    """That share of all pairs, rounded down, and at least a ring."""
    return max(math.floor(link_density * oxcs * (oxcs - 1) / 2 + 1e-9), oxcs)


class Local(NamedTuple):
    """The lightpaths between two routers of one cross-connect."""

    lightpaths: Array
    oxc: Array
    load: Array  # [router, end, side]: how many of them each access fiber carries, in each direction


@dataclass(frozen=True, eq=False)
class Sites:
    """A *group* is the routers that have the same two cross-connects."""

    request: Request
    count: int

    @cached_property
    def homes(self) -> Array:
        """`[router, side]`: its two cross-connects, dealt out in turn."""
        return np.arange(2 * len(self.request.routers)).reshape(-1, 2) % self.count

    @cached_property
    def free_ports(self) -> Array:
        """The most links that each cross-connect can have."""
        return np.minimum(self.request.ports - np.bincount(self.homes.ravel(), minlength=self.count), self.count - 1)

    @cached_property
    def link_count(self) -> int:
        return min(links_allowed(self.count, self.request.link_density), int(self.free_ports.sum()) // 2)

    @cached_property
    def meetings(self) -> Array:
        """`[lightpath, source's side, target's side]`: whether that is one and the same cross-connect."""
        lightpaths = self.request.lightpaths
        return self.homes[lightpaths.source][:, :, None] == self.homes[lightpaths.target][:, None, :]

    @cached_property
    def remote(self) -> Array:
        """The lightpaths that need a link."""
        return np.flatnonzero(~self.meetings.any(axis=(1, 2)))

    @cached_property
    def group_count(self) -> int:
        """Dealing out in twos comes round after one turn of an even number, and after two of an odd one."""
        return min(self.count if self.count % 2 else self.count // 2, len(self.homes))

    @cached_property
    def remote_groups(self) -> tuple[Array, Array]:
        """The groups at both ends of each remote lightpath. A group has the number of its first router."""
        lightpaths = self.request.lightpaths
        return lightpaths.source[self.remote] % self.group_count, lightpaths.target[self.remote] % self.group_count

    @cached_property
    def local(self) -> Local:
        """Where two routers have both cross-connects in common, their lightpaths are split between them."""
        lightpaths = self.request.lightpaths
        local = np.flatnonzero(self.meetings.any(axis=(1, 2)))
        source, target, meetings = lightpaths.source[local], lightpaths.target[local], self.meetings[local]
        out_side, in_side = np.divmod(meetings.reshape(-1, 4).argmax(axis=1), 2)
        forced = meetings.sum(axis=(1, 2)) == 1
        out_side[~forced] = in_side[~forced] = _alternating_sides(source[~forced], target[~forced])
        fibers = np.concatenate([4 * source + out_side, 4 * target + 2 + in_side])
        load = np.bincount(fibers, minlength=4 * len(self.homes)).reshape(-1, 2, 2)
        return Local(local, self.homes[source, out_side], load)

    @cached_property
    def access_wavelengths(self) -> int:
        """What the fullest access fiber carries if the remote lightpaths are spread evenly."""
        return max(int(self.local.load.max()), self.request.access_wavelengths)

    @property
    def fewest_wavelengths(self) -> int:
        """What both the links and the access fibers need."""
        return max(self.wavelengths_bound, self.access_wavelengths)

    @cached_property
    def wavelengths_bound(self) -> int:
        """No topology carries the remote lightpaths on fewer wavelengths.

        A lightpath takes a hop, and with a dedicated backup three, since no links are parallel. All must fit on the
        links, and those of a group on the links of its two cross-connects.
        """
        dedicated = self.request.lightpaths.protection[self.remote] == Protection.DEDICATED
        ports = self.free_ports[self.homes[: self.group_count]].sum(axis=1)
        at_groups = (np.bincount(end, 1 + dedicated, self.group_count) / ports for end in self.remote_groups)
        return math.ceil(max((1 + 2 * dedicated).sum() / (2 * self.link_count), *map(max, at_groups)))


def _alternating_sides(source: Array, target: Array) -> Array:
    """A side for each lightpath, so that each router's split in half in each direction.

    A walk leaves a router along an outgoing lightpath, leaves its target backwards along an incoming one, and so on,
    changing sides at each step. One walk ends at each router with an odd number, and all others close.
    """
    ends = list(zip((2 * source).tolist(), (2 * target + 1).tolist(), strict=True))
    waiting: dict[int, set[int]] = {}
    for lightpath, pair in enumerate(ends):
        for end in pair:
            waiting.setdefault(end, set()).add(lightpath)
    sides = np.zeros(len(ends), np.int64)
    for only_odd in (True, False):
        for start, here in waiting.items():
            if only_odd and len(here) % 2 == 0:
                continue
            end, side = start, 0
            while waiting[end]:
                lightpath = waiting[end].pop()
                end = sum(ends[lightpath]) - end
                waiting[end].remove(lightpath)
                sides[lightpath], side = side, 1 - side
    return sides
