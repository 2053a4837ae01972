"""The segments that become requests. GNPy knows no regenerator, so each is a lightpath of its own there."""

from typing import NamedTuple

import numpy as np

from wdm_algos.errors import InputError
from wdm_algos.model import Plan
from wdm_algos.notes import Caution
from wdm_algos.optics.segment_quality import segment_quality
from wdm_io.raw.text import counted, quoted, some


class GnpySegment(NamedTuple):
    service: int
    role: int
    number: int  # from 1 in its lightpath
    mode: int
    shared: bool
    arcs: list[int]
    fibers: list[int]
    n: int
    m: int

    @property
    def steps(self) -> range:
        """The steps of 6.25 GHz that its block covers, counted from 193.1 THz."""
        return range(self.n - self.m, self.n + self.m)


def plan_segments(plan: Plan) -> list[GnpySegment]:
    """In the order of the hops. A plan without modes has none."""
    services = plan.services
    if services.mode is None or not services.modes or not len(plan.paths.items):
        return []
    quality = segment_quality(plan)
    first, path = quality.first_hop, plan.hop_path[quality.first_hop]
    service = path >> 1
    if (off_grid := np.isnan(quality.n + quality.m)).any():
        cause = f"service {quoted(services.ids[service[off_grid.argmax()]])} is off the grid of ITU-T G.694.1"
        rule = "centres at 193.1 THz plus steps of 6.25 GHz, and widths in steps of 12.5 GHz"
        raise InputError(f"{cause}, and GNPy takes only that: {rule}", "Plan without --spacing-ghz and --first-thz.")
    arcs, fibers = plan.paths.items.tolist(), plan.fiber.tolist()
    hops = [slice(start, last + 1) for start, last in zip(first.tolist(), quality.last_hop.tolist(), strict=True)]
    own = (service, path & 1, plan.hop_segment[first], services.mode[service], plan.hop_shared[first])
    return list(
        map(
            GnpySegment,
            *(column.tolist() for column in own),
            (arcs[each] for each in hops),
            (fibers[each] for each in hops),
            quality.n.astype(int).tolist(),
            quality.m.astype(int).tolist(),
        )
    )


def by_load(plan: Plan, segments: list[GnpySegment], notes: list[str]) -> tuple[list[GnpySegment], list[GnpySegment]]:
    """Those whose links all offer two bands, and the others.

    GNPy loads only the bands that a whole path passes. With Raman on, it would send that half of the load through
    amplifiers that it has set for all of it.
    """
    has_two = [len(link.bands) > 1 for link in plan.network.links]
    parts: tuple[list[GnpySegment], list[GnpySegment]] = ([], [])
    for segment in segments:
        parts[not all(has_two[arc >> 1] for arc in segment.arcs)].append(segment)
    if parts[1]:
        notes.append(
            f"GNPy loads only the bands that a whole path offers. So it checks {counted(len(parts[1]), 'segment')} on"
            " one band and without Raman scattering, in files of their own. It finds an overlap only within a file."
        )
    if parts[0] and (ids := _failing_in_the_other_band(plan)):
        cause = "gnpy-path-request judges by the worst carrier of both bands, whichever a segment is in"
        which = f"{counted(len(ids), 'service')} that would fail only in the other band: {some(ids)}"
        notes.append(Caution(f"{cause}. So it may refuse {which}."))
    return parts


def _failing_in_the_other_band(plan: Plan) -> list[str]:
    own, other = segment_quality(plan), segment_quality(plan, other_band=True)
    failing = plan.hop_path[own.first_hop[(own.margin_db >= 0) & (other.margin_db < 0)]] >> 1
    return [plan.services.ids[service] for service in np.unique(failing).tolist()]
