"""A request for each segment, bound to its fibers and its block."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from wdm_algos.model import Plan
from wdm_algos.optics.spans import states_line
from wdm_io.folder.exports.gnpy.library import TRANSCEIVER_TYPE, giga
from wdm_io.folder.exports.gnpy.names import GnpyNames
from wdm_io.folder.exports.gnpy.segments import GnpySegment
from wdm_io.folder.exports.gnpy.topology import Topology
from wdm_io.folder.tables import ROLES
from wdm_io.raw.document import Data

_POWER_DECIMALS = 8  # of GNPy's watts


class Route(NamedTuple):
    """In GNPy's uids."""

    source: str
    destination: str
    hops: list[str]
    both_ways: bool


def request_files(
    plan: Plan, segments: Sequence[GnpySegment], topology: Topology, names: GnpyNames, notes: list[str]
) -> list[Iterator[Data]]:
    files = without_overlap(segments, plan.options.directed)
    if len(files) > 1:
        sharers = ["shared backups"] * any(each.shared for each in segments) + ["directions"] * plan.options.directed
        notes.append(
            f"GNPy shares no spectrum between {' or '.join(sharers)}, so the requests are in {len(files)} files."
            " It finds an overlap only within a file."
        )
    return [_requests(plan, file, topology, names) for file in files]


def without_overlap(
    segments: Sequence[GnpySegment], directed: bool, lanes: Sequence[Hashable] = ()
) -> list[list[GnpySegment]]:
    """Each goes into the first file where it meets none with which the plan lets it overlap.

    Any other overlap is a fault of the plan. It parts no segments, so that GNPy can find it. Where `lanes` are given,
    GNPy has one spectrum for all the fibers of the arcs that have the same one.
    """
    files: list[list[GnpySegment]] = []
    # For an arc's fiber: by file, a bit for each step that is taken by any segment, or by a shared one.
    by_any: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    by_shared: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    by_lane: dict[Hashable, dict[tuple[int, int], dict[int, int]]] = defaultdict(lambda: defaultdict(dict))
    lowest = min((segment.steps.start for segment in segments), default=0)
    for segment in segments:
        block = (1 << len(segment.steps)) - 1 << segment.steps.start - lowest
        there = list(zip(segment.arcs, segment.fibers, strict=True))
        back = [(arc ^ 1, fiber) for arc, fiber in there]
        rivals = [by_any[line] for line in back] if directed else []
        rivals += [by_shared[line] for line in there + back] if segment.shared else []
        own = [(by_lane[lanes[arc]], (arc >> 1, fiber)) for arc, fiber in there] if lanes else []
        rivals += [taken for lane, fiber in own for other, taken in lane.items() if other != fiber]
        closed = {file for rival in rivals for file, taken in rival.items() if taken & block}
        file = next(number for number in range(len(closed) + 1) if number not in closed)
        if file == len(files):
            files.append([])
        files[file].append(segment)
        kinds = [by_any] * directed + [by_shared] * segment.shared
        for taken in [*(kind[line] for kind in kinds for line in there), *(lane[fiber] for lane, fiber in own)]:
            taken[file] = taken.get(file, 0) | block
    return files


def _requests(plan: Plan, segments: Sequence[GnpySegment], topology: Topology, names: GnpyNames) -> Iterator[Data]:
    network, alike = plan.network, Counter[tuple[object, ...]]()
    for segment in segments:
        spacing = giga(plan.services.modes[segment.mode].width_ghz)
        wants = {"trx_type": TRANSCEIVER_TYPE, "trx_mode": names.modes[segment.mode], "spacing": spacing}
        start, end = network.arc_tail[segment.arcs[0]], network.arc_head[segment.arcs[-1]]
        hops = [uid for line in zip(segment.arcs, segment.fibers, strict=True) for uid in topology.route_hops(*line)]
        # GNPy takes the spectrum both ways regardless, and the way back is the same line unless that is stated.
        both_ways = not plan.options.directed and any(states_line(network.links[arc >> 1]) for arc in segment.arcs)
        route = Route(topology.transceiver(start), topology.transceiver(end), hops, both_ways)
        yield path_request(plan, segment, names, wants, route, plan.options.launch_dbm, alike)


def path_request(
    plan: Plan,
    segment: GnpySegment,
    names: GnpyNames,
    mode: Data,
    route: Route,
    launch_dbm: float,
    alike: Counter[tuple[object, ...]],
) -> Data:
    """`mode` has GNPy's names for it, and its spacing. `alike` counts the requests that the file has so far."""
    wants = {
        "technology": "flexi-grid",
        **mode,
        "path_bandwidth": giga(plan.services.modes[segment.mode].gbps),
        "effective-freq-slot": [{"N": segment.n, "M": segment.m}],
    }
    # GNPy merges requests that differ only in their slots, and they then fail together under one id. The least
    # step in this power keeps them apart, and changes no GSNR, as the ROADMs set the power.
    kind = (segment.mode, *route.hops)
    if alike[kind]:
        watts = 10 ** (launch_dbm / 10 - 3) + alike[kind] * 10**-_POWER_DECIMALS
        wants["output-power"] = round(watts, _POWER_DECIMALS)
    alike[kind] += 1
    return {
        "request-id": f"{names.services[segment.service]}/{ROLES[segment.role]}/{segment.number}",
        "source": route.source,
        "destination": route.destination,
        "bidirectional": route.both_ways,
        "path-constraints": {"te-bandwidth": wants},
        "explicit-route-objects": {"route-object-include-exclude": list(map(_strict_hop, enumerate(route.hops)))},
    }


def _strict_hop(numbered_uid: tuple[int, str]) -> Data:
    index, uid = numbered_uid
    hop = {"node-id": uid, "hop-type": "STRICT"}
    return {"index": index, "explicit-route-usage": "route-include-ero", "num-unnum-hop": hop}
