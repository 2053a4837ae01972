"""Another start for blocks: each width gets a partition of the spectrum, which is planned as a fixed grid.

This is spectrum partitioning (Wang and Mukherjee, 2014). A partition wastes what its busiest lane needs beyond the
others, but leaves no gap that fits nothing. That beats a skyline where many lanes are about equally full.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wdm_algos.kernels.channels import make_plan
from wdm_algos.model import WORKING, Array, Plan, Ragged, Routes
from wdm_algos.model.fibers import with_wavelengths
from wdm_algos.model.options import MAX_WAVELENGTHS
from wdm_algos.negotiate.starts.packing import may_run_out
from wdm_algos.optics.tuning import slots_below_tuning
from wdm_algos.stop import Stop


def can_partition(routes: Routes) -> bool:
    """Kept and reserved slots lie where they lie, and so do tuning ranges that differ or have an upper end."""
    if len({mode.min_thz for mode in routes.services.modes}) > 1 or any(mode.max_thz for mode in routes.services.modes):
        return False
    is_clear = not routes.services.kept.any() and not any(link.reserved for link in routes.network.links)
    return is_clear and routes.services.widest > 1 and not may_run_out(routes)


def partitioned_plan(routes: Routes, stop: Stop, plan_grid: Callable[[Routes, Stop], Plan]) -> Plan | None:
    """`plan_grid` finds few wavelengths for services of width 1. None if no band is high enough, or on Ctrl-C."""
    services, top = routes.services, slots_below_tuning(routes.services, routes.options)
    hops = np.where(routes.paths.sizes[WORKING::2] > 0, routes.paths.sizes.reshape(-1, 2).sum(axis=1), 0)
    left, partitions, slots = int(hops.sum()), [], []
    for width in np.unique(services.widths[hops > 0])[::-1].tolist():
        chosen = services.widths == width
        share = int(hops[chosen].sum())
        part = stop.part(share / (left if stop.seconds else int(hops.sum())))
        partition = plan_grid(_alone(routes, np.repeat(chosen, 2)), part)
        if stop.interrupted:
            return None
        partitions.append(partition)
        slots.append(top + (partition.wavelength - 1) * width)
        top, left = top + partition.wavelengths_used * width, left - share
    return _stacked(routes, partitions, slots, top) if 0 < top <= MAX_WAVELENGTHS else None


def _alone(routes: Routes, lightpaths: Array) -> Routes:
    """No partition sees the routes of another, so those that must keep apart stay as they are."""
    grouped = np.flatnonzero(routes.services.is_grouped & (routes.paths.sizes[WORKING::2] > 0)).tolist()
    fixed = {service: (tuple(routes.paths.row(2 * service).tolist()),) for service in grouped}
    modes = tuple(replace(mode, min_thz=None) for mode in routes.services.modes)
    services = replace(routes.services, slots=None, modes=modes, admissible={**routes.services.admissible, **fixed})
    return replace(routes, services=services, paths=routes.paths.only(lightpaths), backup_group=None, waiting=None)


def _stacked(routes: Routes, partitions: list[Plan], slots: list[Array], top: int) -> Plan:
    lightpath = np.concatenate([partition.hop_path for partition in partitions])

    def joined(parts: list[Array]) -> Array:
        return np.concatenate(parts)[np.argsort(lightpath, kind="stable")]

    paths = Ragged.from_pairs(
        lightpath, np.concatenate([each.paths.items for each in partitions]), len(routes.paths.sizes)
    )
    groups, taken = [], np.zeros(2 * len(routes.network.links), np.int32)
    for partition in partitions:
        group = (
            np.full(len(partition.hop_path), -1, np.int32) if partition.backup_group is None else partition.backup_group
        )
        groups.append(np.where(group < 0, group, group + taken[partition.hop_lane]))
        np.maximum.at(taken, partition.hop_lane, groups[-1] + 1)
    regenerated = [each.regenerated for each in partitions if each.regenerated is not None]
    whole = replace(routes, network=with_wavelengths(routes.network, top), paths=paths, backup_group=joined(groups))
    return make_plan(whole, joined(slots), whole.backup_group, regenerated=joined(regenerated) if regenerated else None)
