"""Requests that `wdm export` wrote, one for each segment, give back their services with links and fibers."""

import re
from collections import defaultdict
from itertools import pairwise

from wdm_io.formats.gnpy import site_name
from wdm_io.formats.gnpy.own_names import Line, line_of
from wdm_io.formats.gnpy.path_request import PathRequest
from wdm_io.raw.document import Data
from wdm_io.raw.text import join_names

_SEGMENT = re.compile(r"(.+)/(working|protection)/(\d{1,9})", re.DOTALL)


def is_own(request: PathRequest) -> bool:
    has_block = len(request.blocks) == 1 and all(request.blocks[0])
    only_lines = all(line_of(hop) or hop.startswith("joint ") for hop in request.hops)
    return bool(has_block and only_lines and _lines(request) and _SEGMENT.fullmatch(request.id))


def own_services(requests: list[PathRequest]) -> list[tuple[PathRequest, Data]]:
    """The first request of each service, and its fields. A segment that joins no service keeps its own id."""
    found: dict[tuple[str, str], list[tuple[int, PathRequest]]] = defaultdict(list)
    for request in requests:
        name, role, number = request.id.rsplit("/", 2)
        found[name, role].append((int(number), request))
    whole, services = {}, []
    for key, numbered in found.items():
        numbers, segments = zip(*sorted(numbered, key=lambda pair: pair[0]), strict=True)
        if numbers == tuple(range(1, len(numbers) + 1)) and all(map(_continues, pairwise(segments))):
            whole[key] = list(segments)
        else:
            services += [(segment, _working([segment], segment.id)) for segment in segments]
    for (name, role), path in whole.items():
        working, backup = whole.get((name, "working")), whole.get((name, "protection"))
        protection = _lightpath(backup, "protection") if working and backup and _same_service(working, backup) else {}
        if role == "working":
            services.append((path[0], _working(path, name) | protection))
        elif not protection:
            services.append((path[0], _working(path, f"{name}/{role}")))
    return services


def _lines(request: PathRequest) -> list[Line]:
    return list(filter(None, map(line_of, request.hops)))


def _continues(pair: tuple[PathRequest, PathRequest]) -> bool:
    return pair[0].target == pair[1].source and _signal(pair[0]) == _signal(pair[1])


def _same_service(working: list[PathRequest], backup: list[PathRequest]) -> bool:
    first, second = ((path[0].source, path[-1].target, _signal(path[0])) for path in (working, backup))
    return first == second


def _signal(request: PathRequest) -> tuple[str, float | None]:
    return request.mode, request.blocks[0].width_ghz


def _working(segments: list[PathRequest], name: str) -> Data:
    own = {"service_id": name, "target": site_name(segments[-1].target), "width_ghz": segments[0].blocks[0].width_ghz}
    return own | _lightpath(segments, "working")


def _lightpath(segments: list[PathRequest], role: str) -> Data:
    hops = [(line, segment.blocks[0].frequency_thz) for segment in segments for line in _lines(segment)]
    prefix = "" if role == "working" else f"{role}_"
    fields = {
        f"{role}_links": join_names((line.link for line, _ in hops), ">"),
        f"{prefix}frequency_thz": _by_link([thz for _, thz in hops]),
        f"{prefix}fiber": _by_link([line.fiber for line, _ in hops]),
        f"{prefix}regenerators": join_names(site_name(segment.source) for segment in segments[1:]),
    }
    return {name: text for name, text in fields.items() if text}


def _by_link(values: list[float | None]) -> str:
    return ";".join(map(str, values if len(set(values)) > 1 else values[:1]))
