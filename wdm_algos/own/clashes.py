"""What is wrong with the wavelengths of an answer, in the terms of the task, which knows no single fibers."""

import numpy as np

from wdm_algos.model import Array, Ragged, Routes
from wdm_algos.model.risks import describe_risk, working_risks
from wdm_algos.model.services import ROLES
from wdm_algos.own.backup_groups import slot_loads

MOST_LISTED = 1000
_MOST_NAMED = 4


def not_offered(routes: Routes, wavelength: Array, capacity: Array) -> tuple[list[str], int]:
    """Sentences on the first hops that take what no fiber offers, and the number of all."""
    top = capacity.shape[1]
    lacking = np.pad(np.cumsum(capacity == 0, axis=1, dtype=np.int32), ((0, 0), (1, 0)))
    below, last = wavelength - 1, wavelength - 1 + routes.hop_slots
    gaps = lacking[routes.hop_lane, np.minimum(last, top)] > lacking[routes.hop_lane, np.minimum(below, top)]
    hops = np.flatnonzero(gaps | (last > top))

    def sentence(hop: int) -> str:
        link = routes.network.links[routes.paths.items[hop] >> 1]
        if last[hop] > max(link.wavelengths):
            why = f"but its fibers end at {max(link.wavelengths)}"
        else:
            why = "which is reserved" if any(below[hop] < each <= last[hop] for each in link.reserved) else "in no band"
        return f"{_block(routes, wavelength, hop)} is given to {_user(routes, hop)}, {why}."

    return list(map(sentence, hops[:MOST_LISTED])), len(hops)


def clashes(routes: Routes, wavelength: Array, group: Array, capacity: Array) -> tuple[list[str], int]:
    """Likewise for the wavelengths of a lane that more lightpaths take than it has fibers."""
    loads = slot_loads(routes, wavelength, group, capacity.shape)
    over = np.argwhere(loads > capacity)
    if not len(over):
        return [], 0
    on_lane = Ragged.from_pairs(routes.hop_lane, np.arange(len(wavelength)), len(capacity))
    risks = working_risks(routes.network, routes.paths, routes.services.disjoint)

    def sentence(lane: int, slot: int) -> str:
        hops = on_lane.row(lane)
        hops = hops[(wavelength[hops] <= slot + 1) & (slot + 1 < wavelength[hops] + routes.hop_slots[hops])]
        users = ", ".join(_user(routes, hop) for hop in hops[:_MOST_NAMED])
        more = f" and {len(hops) - _MOST_NAMED:,} more" * (len(hops) > _MOST_NAMED)
        fibers = "1 fiber offers" if capacity[lane, slot] == 1 else f"{capacity[lane, slot]:,} fibers offer"
        calls = np.bincount(risks.take(routes.hop_path[hops[routes.hop_shared[hops]]] >> 1).items, minlength=1)
        why = f"; backups whose working paths have {describe_risk(routes.network, int(calls.argmax()))} in common"
        why = f"{why} cannot share" * bool(calls.max() > 1)
        return f"{_place(routes, hops[0])}, wavelength {slot + 1} is given to {users}{more}, but {fibers} it{why}."

    return [sentence(*each) for each in over[:MOST_LISTED].tolist()], len(over)


def without_fiber(routes: Routes, wavelength: Array, fiber: Array) -> tuple[list[str], int]:
    """Likewise for blocks of which each slot is free on some fiber, but not all on the same."""
    hops = np.flatnonzero(fiber < 1)
    why = "but no single fiber was found on which all are free"
    listed = hops[:MOST_LISTED]
    return [f"{_block(routes, wavelength, hop)} is given to {_user(routes, hop)}, {why}." for hop in listed], len(hops)


def _place(routes: Routes, hop: int) -> str:
    network, arc = routes.network, routes.paths.items[hop]
    way = f' from "{network.nodes[network.arc_tail[arc]].id}"' * routes.options.directed
    return f'On link "{network.links[arc >> 1].id}"{way}'


def _block(routes: Routes, wavelength: Array, hop: int) -> str:
    first, last = wavelength[hop], wavelength[hop] + routes.hop_slots[hop] - 1
    return f"{_place(routes, hop)}, " + (f"wavelength {first}" if first == last else f"the block {first} to {last}")


def _user(routes: Routes, hop: int) -> str:
    path, services = routes.hop_path[hop], routes.services
    is_kept = services.installed.is_lit[services.given.start[path] : services.given.start[path + 1]].any()
    return f'service "{services.ids[path >> 1]}" ({"kept, " * bool(is_kept)}{ROLES[path & 1]})'
