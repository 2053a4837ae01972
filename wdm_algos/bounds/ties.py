"""What the bounds and the programs read from routes: where converters can arise, and what kept services hold."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model import PROTECTION, Array, Routes
from wdm_algos.model.kept import kept_converter_nodes
from wdm_algos.model.risks import risk_count, working_risks


class Ties(NamedTuple):
    """Pairs of hops that cost a converter unless they have one wavelength.

    Both arrays have two rows. `hops` are the two hops, and `arcs` their links as arcs leaving the node where they meet.
    """

    hops: Array
    arcs: Array


class Kept(NamedTuple):
    """For each hop the fiber and wavelength (from 1) on which an earlier plan holds it, or else 0."""

    fiber: Array
    wavelength: Array


def ties_of(routes: Routes) -> Ties:
    paths = routes.paths
    inner = np.flatnonzero(routes.hop_path[1:] == routes.hop_path[:-1])
    fixed = np.flatnonzero((paths.sizes[PROTECTION::2] > 0) & ~routes.services.tunable)
    working, protection, end = (paths.start[2 * fixed + offset] for offset in range(3))
    hops = np.hstack([[inner, inner + 1], [working, protection], [protection - 1, end - 1]])
    arriving = np.repeat([[1, 0, 1], [0, 0, 1]], [len(inner), len(fixed), len(fixed)], axis=1)
    return Ties(hops, paths.items[hops] ^ arriving)


def kept_of(routes: Routes) -> Kept:
    services = routes.services.with_routes(routes.paths)
    return Kept(services.installed.fiber, services.installed.wavelength)


def kept_converters(routes: Routes) -> int:
    return len(kept_converter_nodes(routes.network, routes.services))


def less_kept(routes: Routes, capacity: Array) -> Array:
    """A copy of `capacity[lane, w]` without the channels of kept services."""
    capacity, kept = np.array(capacity, np.int32, order="C"), kept_of(routes)
    lane, wavelength, _ = np.unique(
        np.stack([routes.hop_lane, kept.wavelength, kept.fiber])[:, kept.wavelength > 0], axis=1
    )
    np.subtract.at(capacity, (lane, wavelength - 1), 1)
    return capacity


def backup_calls(routes: Routes) -> tuple[Array, Array]:
    """Each shared hop once for each risk of its working path, and a key of that risk together with the hop's lane.

    Hops with one key are called on by one failure, so they need a channel each.
    """
    hops = np.flatnonzero(routes.hop_shared)
    if not len(hops):
        return hops, hops
    risks = working_risks(routes.network, routes.paths, routes.services.disjoint).take(routes.hop_path[hops] >> 1)
    hops = hops[risks.item_rows]
    return hops, routes.hop_lane[hops].astype(np.int64) * risk_count(routes.network) + risks.items
