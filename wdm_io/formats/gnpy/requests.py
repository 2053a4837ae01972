"""GNPy's requests, from either form, as a table of services."""

from dataclasses import dataclass, field

from wdm_io.formats.gnpy import SERVICES, site_name
from wdm_io.formats.records import record_table
from wdm_io.raw.bearing import Holds
from wdm_io.raw.document import Data
from wdm_io.raw.ledger import KEY, Unread
from wdm_io.raw.table import Table
from wdm_io.raw.text import counted, join_names, some

# The constraints that a plan does not apply.
TRANSCEIVER, SPACING, POWER, CHANNELS, SLOTS, DISJOINT, EXCLUDED = (
    "the type of transceiver",
    "the channel spacing",
    "the power",
    "the number of channels",
    "the frequency slots",
    "disjointness from other requests",
    "the elements to avoid",
)


@dataclass
class PathRequest:
    id: str
    source: str
    target: str
    gbps: str  # or nothing
    hops: list[str]
    loose: bool
    unapplied: list[str]
    row: int
    further: Data = field(default_factory=dict)
    transceiver: str = ""
    mode: str = ""


def requests_table(requests: list[PathRequest], file: str) -> Table:
    records, unapplied = [], dict[str, list[str]]()
    for request in requests:
        source, target = site_name(request.source), site_name(request.target)
        way = [source, *map(site_name, request.hops), target]
        way = [name for name, before in zip(way, [None, *way], strict=False) if name != before]
        route = join_names(way, ">") if request.hops else ""
        own = {
            "service_id": request.id,
            "source": source,
            "target": target,
            "demand": request.gbps,
            "working_path": route,
        }
        if request.mode:
            own["mode"] = f"{request.transceiver}/{request.mode}" if request.transceiver else request.mode
        records.append(own | request.further)
        for constraint in [TRANSCEIVER] * bool(request.transceiver and not request.mode) + request.unapplied:
            unapplied.setdefault(constraint, []).append(request.id)
    table = record_table(records, file, SERVICES, [request.row for request in requests])
    if loose := [request.id for request in requests if request.hops and request.loose]:
        table.notes.append(f"A loose route of {file} binds like a strict one, if it is a whole path: {some(loose)}.")
    for constraint, ids in unapplied.items():
        warning = f"Not applied: {constraint}, in {counted(len(ids), 'request')} of {file}: {some(ids)}."
        table.left_unread.append(Unread(file, KEY, constraint, "services", holds=Holds.RULE, warning=warning))
    return table
