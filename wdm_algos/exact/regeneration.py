"""The integer program with reach and limits at nodes. Each tie has a variable for its converter."""

import numpy as np

from wdm_algos.exact.assignment_program import AssignmentProgram, Hops
from wdm_algos.model import Array, Ragged
from wdm_algos.model.ragged import spans
from wdm_algos.optics.line import is_too_far, line_under


class RegeneratingProgram(AssignmentProgram):
    """`converters` has a variable for each tie, and `sites` one for each node."""

    def __init__(self, hops: Hops, capacity: Array, optional: Array) -> None:
        super().__init__(hops, capacity, optional)
        routes, (before, after) = hops.routes, hops.ties
        matches, ties = self.add_matches(), np.arange(len(before))
        self.converters, self.sites = self._variables(len(ties)), self._variables(len(routes.network.nodes))
        service = routes.hop_path[before] >> 1
        terms = (
            (ties, self.converters, 1),
            (self.match_keys // self.width, matches, 1),
            (ties, self.carried[service], -1),
        )
        self.add_rows(len(ties), 0, np.inf, *terms)
        node = routes.network.arc_tail[hops.tie_arcs[0]]
        self.add_rows(len(self.sites), 0, routes.network.converter_limits, (node, self.converters, 1))
        self.add_rows(len(ties), 0, np.inf, (ties, self.sites[node], 1), (ties, self.converters, -1))
        # Transit ties come first, in the order of their hops.
        self.inner = after[routes.hop_path[before] == routes.hop_path[after]]
        self._keep_regenerators()
        self._add_reach()

    def _keep_regenerators(self) -> None:
        routes = self.hops.routes
        if (regenerated := routes.services.with_routes(routes.paths).installed.regenerated) is not None:
            kept = np.flatnonzero(routes.services.kept[routes.hop_path[self.inner] >> 1])
            held = regenerated[self.inner[kept]] | (np.diff(self.hops.kept.wavelength)[self.inner[kept] - 1] != 0)
            self.program.lower[self.converters[kept]] = self.program.upper[self.converters[kept]] = held

    def _add_reach(self) -> None:
        """From each hop on, the first stretch that is too long holds a converter."""
        routes = self.hops.routes
        line = line_under(routes)
        (km, noise), reach = line.wear(routes), line.reach_km(routes.services)
        first, count = [], []
        for hop in np.flatnonzero(routes.services.has_reach[routes.hop_path >> 1]).tolist():
            path = routes.hop_path[hop]
            onward = slice(hop, routes.paths.start[path + 1])
            beyond = is_too_far(np.cumsum(km[onward]), np.cumsum(noise[onward]), reach[path >> 1])
            if beyond.any():
                first.append(hop + 1)
                count.append(int(beyond.argmax()))
        starts = np.array(first, np.int64)
        windows = Ragged.from_sizes(count, spans(np.searchsorted(self.inner, starts), np.array(count, np.int64)))
        wanted = np.arange(len(starts)), self.carried[routes.hop_path[starts] >> 1], -1
        self.add_rows(len(starts), 0, np.inf, (windows.item_rows, self.converters[windows.items], 1), wanted)

    def regenerated_of(self, values: Array) -> Array:
        routes, regenerated = self.hops.routes, np.zeros(len(self.hops.lane), bool)
        regenerated[self.inner] = values[self.converters[: len(self.inner)]] > 0.5
        return regenerated & routes.services.has_reach[routes.hop_path >> 1]
