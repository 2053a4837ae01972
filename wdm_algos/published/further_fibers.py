"""`--fibers auto` for the algorithms that can block a service although the first routes fitted."""

import numpy as np

from wdm_algos.kernels.channels import lane_capacity
from wdm_algos.model import PROTECTION, WORKING, Array, Routes
from wdm_algos.model.fibers import fiber_counts, fiber_limits


class FurtherFibers:
    """Adds further fibers on the links that state no number, adding their channels to `free` in place."""

    def __init__(self, routes: Routes, free: Array) -> None:
        self.routes, self.free, self.count = routes, free, fiber_counts(routes.network)
        self.shift = 0 if routes.options.directed else 1  # from an arc to its lane
        self.most = fiber_limits(routes.network, routes.options)
        self.is_open = np.zeros(len(self.count), bool) if routes.unstated_fibers is None else routes.unstated_fibers
        self.offered = lane_capacity(routes.network, routes.options.directed) > 0

    @property
    def growing(self) -> Array:
        return self.is_open & (self.count < self.most)

    def light_for_room(self, service: int) -> bool:
        """Make room on each link of the service's working route, and say whether that took a fiber and worked."""
        arcs = self.routes.paths.row(2 * service + WORKING)
        full = arcs[~self.free[arcs >> self.shift].any(axis=1)]
        return bool(self.growing[full >> 1].all()) and self._light(full)

    def light_for_continuity(self, service: int) -> bool:
        """Likewise, free one wavelength all along each of its routes, with the fewest fibers."""
        full = []
        for path in (2 * service + WORKING, 2 * service + PROTECTION):
            arcs = self.routes.paths.row(path)
            taken = self.free[arcs >> self.shift] == 0
            curable = self.offered[arcs >> self.shift] & self.growing[arcs >> 1, None]
            fibers = np.where((taken & ~curable).any(axis=0), np.inf, taken.sum(axis=0))
            if np.isinf(fibers.min()):
                return False
            full.append(arcs[taken[:, fibers.argmin()]])
        return self._light(np.concatenate(full))

    def in_use(self) -> Array:
        """The fibers of each link, less those that were added and stayed dark."""
        dark = np.where(self.offered, self.free, self.count.max()).reshape(len(self.count), -1).min(axis=1)
        needed, services = np.maximum(self.count - dark, 1), self.routes.services
        np.maximum.at(needed, services.given.items >> 1, services.installed.fiber)
        return np.where(self.is_open, needed, self.count)

    def _light(self, arcs: Array) -> bool:
        self.count[arcs >> 1] += 1
        lanes = np.union1d(arcs >> self.shift, (arcs ^ 1) >> self.shift)
        self.free[lanes] += self.offered[lanes]
        return len(arcs) > 0
