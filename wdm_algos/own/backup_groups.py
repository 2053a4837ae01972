"""Which shared backups on one wavelength of a link also take one channel."""

from collections import Counter, defaultdict
from itertools import count

import numpy as np

from wdm_algos.model import Array, Routes
from wdm_algos.model.risks import working_risks


def backup_groups(routes: Routes, wavelength: Array) -> tuple[Array, Array]:
    """The `group` of `make_plan` by first fit, and for each hop the channels that it certainly adds to its lane.

    The backups on one block need as many as one risk calls on, and that number stands at the first of them.
    """
    group, needed = np.full(len(wavelength), -1, np.int32), (~routes.hop_shared).astype(np.int32)
    hops, cells = np.flatnonzero(routes.hop_shared), defaultdict(list)
    blocks = np.column_stack([routes.hop_lane, wavelength, routes.hop_slots])[hops].tolist()
    for hop, block in zip(hops.tolist(), blocks, strict=True):
        cells[tuple(block)].append(hop)
    rows = working_risks(routes.network, routes.paths, routes.services.disjoint)
    kept_fiber = routes.services.with_routes(routes.paths).installed.fiber
    for members in cells.values():
        risks = [rows.row(service).tolist() for service in routes.hop_path[members] >> 1]
        kept = kept_fiber[members].tolist()
        group[members] = _first_fit(risks, kept)
        needed[members[0]] = max(len(set(kept) - {0}), *Counter(risk for own in risks for risk in own).values())
    return group, needed


def _first_fit(risks: list[list[int]], kept_fiber: list[int]) -> list[int]:
    """Those that are kept on one fiber are one group."""
    fibers = sorted(set(kept_fiber) - {0})
    groups = [fibers.index(fiber) if fiber else -1 for fiber in kept_fiber]
    called: defaultdict[int, set[int]] = defaultdict(set)
    for backup in sorted(range(len(risks)), key=lambda backup: groups[backup] < 0):
        if groups[backup] < 0:
            groups[backup] = next(group for group in count() if called[group].isdisjoint(risks[backup]))
        called[groups[backup]].update(risks[backup])
    return groups
