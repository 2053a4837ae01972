"""Sharing keeps a bit for each risk, lane and group. On a large network several risks count as one *class*."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model.plan import Routes
from wdm_algos.model.ragged import Array, Ragged
from wdm_algos.model.risks import risk_count
from wdm_algos.model.services import Protection

# Up to this many (risk, lane) pairs every risk is a class of its own.
FEW_PAIRS = 2**22
# Past this many, unrelated risks are put together. That forgoes a little sharing and stays valid.
MOST_PAIRS = 2**26
FEWEST_CLASSES = 256
CLASSES_PER_SERVICE = 64  # more would hardly let more backups share


class RiskClasses(NamedTuple):
    size: int
    of_risk: Array  # empty where each risk is its own class
    width_row: Array  # by width: a row for each that occurs, after those of the classes

    @property
    def rows(self) -> int:
        return int(self.width_row.max()) + 1

    def of_rows(self, risks: Ragged, widths: Array) -> Ragged:
        """For each row that of its width, and then the classes of its risks, each once."""
        row, caller = risks.item_rows, risks.items
        if len(self.of_risk):
            row, caller = np.divmod(np.unique(row.astype(np.int64) * self.size + self.of_risk[caller]), self.size)
        return Ragged.from_pairs(
            np.append(np.arange(len(widths)), row), np.append(self.width_row[widths], caller), len(widths)
        )


NO_SHARING = RiskClasses(0, np.zeros(0, np.int32), np.zeros(1, np.int32))


def risk_classes(routes: Routes) -> RiskClasses:
    risks, lanes = risk_count(routes.network), len(routes.network.links) * (2 if routes.options.directed else 1)
    size, of_risk = risks, np.zeros(0, np.int32)
    if risks * lanes > FEW_PAIRS:
        size, of_risk = _chains(routes)
    if size * lanes > MOST_PAIRS:
        shared = int(np.count_nonzero(routes.services.protection == Protection.SHARED))
        size = min(max(min(MOST_PAIRS // lanes, CLASSES_PER_SERVICE * shared), FEWEST_CLASSES), size)
        of_risk %= size
    widths = np.unique(routes.services.widths[routes.services.protection == Protection.SHARED])
    # Services that do not share may be wider still. Their rows are looked up, and never used.
    width_row = size + np.searchsorted(widths[:-1], np.arange(routes.services.widest + 1)).astype(np.int32)
    return RiskClasses(size, of_risk if size < risks else of_risk[:0], width_row)


def _chains(routes: Routes) -> tuple[int, Array]:
    """A node with two links at which no service ends cuts the same paths as either link, so nothing is forgone."""
    network, services, risks = routes.network, routes.services, risk_count(routes.network)
    passed = network.arcs_out.sizes == 2
    passed[services.source] = passed[services.target] = False
    arcs = np.flatnonzero(passed[network.arc_tail])
    if not len(arcs):
        return risks, np.arange(risks, dtype=np.int32)
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    alike = coo_array((np.ones(len(arcs)), (arcs >> 1, len(network.links) + network.arc_tail[arcs])), (risks, risks))
    size, of_risk = connected_components(alike, directed=False)
    return size, of_risk.astype(np.int32)
