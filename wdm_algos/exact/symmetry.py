"""Where wavelengths differ only in name, every plan has countless twins, and a solver would refute them one by one."""

import numpy as np

from wdm_algos.exact.assignment_program import AssignmentProgram
from wdm_algos.model import Array


def break_symmetry(assignment: AssignmentProgram, wavelength: Array | None = None) -> Array:
    """Fix the wavelengths of a largest set of hops that must all differ, if any plan can be renamed to suit.

    Returns the new name of each wavelength, for the valid plan in which the hops have `wavelength`.
    """
    hops, capacity = assignment.hops, assignment.capacity
    renamed = np.arange(capacity.shape[1])
    offered = np.flatnonzero(capacity.any(axis=0))
    used = capacity[np.unique(hops.lane)][:, offered]
    if hops.kept.wavelength.any() or (used != used[:, :1]).any():
        return renamed
    pinned = _largest_rivalry(assignment)[: len(offered)]
    target = np.full(len(hops.lane), -1)
    target[pinned] = offered[: len(pinned)]
    assignment.program.lower[assignment.choices[assignment.wavelength == target[assignment.hop]]] = 1
    if wavelength is not None:
        renamed[np.append(wavelength[pinned], np.setdiff1d(offered, wavelength[pinned]))] = offered
    return renamed


def _largest_rivalry(assignment: AssignmentProgram) -> Array:
    """On a lane of one fiber: its unshared hops, and the shared ones that one failure calls on."""
    hops, rivals = assignment.hops, assignment.hops.rivals
    size = np.bincount(hops.lane[~hops.shared], minlength=len(assignment.capacity))
    rival_lane = hops.lane[rivals.items[rivals.start[:-1]]]
    np.maximum.at(size, rival_lane, size[rival_lane] + rivals.sizes)
    single = assignment.capacity.max(axis=1, initial=0) == 1
    lane = np.argmax(size * single)
    members = np.flatnonzero((hops.lane == lane) & ~hops.shared)
    if lane in rival_lane:
        members = np.append(members, rivals.row(int(np.argmax(rivals.sizes * (rival_lane == lane)))))
    return members if single[lane] else members[:0]
