"""GNPy's JSON: a bare object, one wrapped for YANG, or a request to its API that holds several kinds."""

import json
from collections.abc import Iterator
from contextlib import suppress

from wdm_io.formats.gnpy.library import library_table
from wdm_io.formats.gnpy.service_json import request_table
from wdm_io.formats.gnpy.topology_json import topology_document
from wdm_io.formats.leftovers import Leftovers
from wdm_io.formats.source import Source
from wdm_io.raw.bearing import Holds
from wdm_io.raw.document import Data, Document
from wdm_io.raw.ledger import PART
from wdm_io.raw.table import Table
from wdm_io.raw.values import located

_KEYS = {
    "topology": ("elements", "connections", "network_name", "metadata"),
    "services": ("path-request", "synchronization"),
    "equipment": ("Edfa", "Fiber", "RamanFiber", "Span", "Roadm", "SI", "Transceiver"),
}

_YANG_KEYS = {"topology": "gnpy-network-topology:topology", "equipment": "gnpy-eqpt-config:equipment"}


def is_gnpy(top: Data) -> bool:
    return bool(_topology(top) or _services(top) or _library(top))


def read_gnpy(top: Data, file: str, wanted: str, notes: list[str]) -> Document | Table:
    parts = {"topology": _topology(top), "services": _services(top), "equipment": _library(top)}
    topology, services, library = parts.values()
    content: Document | Table
    with located(file):
        if library and (wanted == "modes" or not (topology or services)):
            content, read = library_table(_alone("equipment", parts), file), ["equipment"]
        elif services and (wanted == "services" or not topology):
            content, read = request_table(_alone("services", parts), file), ["services"]
        else:
            content, read = topology_document(_alone("topology", parts), file, notes), ["topology", "services"]
            if services:
                content.beside["services"] = request_table(_alone("services", parts), file)
    left = Leftovers(file)
    for name in (name for name, part in parts.items() if part and name not in read):
        left.add(PART, name, "network", holds=Holds.TABLE)
    for wrapper in _wrappers(top, list(parts.values())):
        left.add_keys(wrapper, [key for key, value in wrapper.items() if _wraps(key, value)], "network")
    content.left_unread += left.entries()
    return content


def part_for_gnpy(source: Source, name: str) -> tuple[Data, bytes]:
    """The "topology" or the "equipment" of a file, and a file of it alone. That is the same one, if GNPy takes it."""
    top = source.json
    parts = {"topology": _topology(top), "services": _services(top), "equipment": _library(top)}
    # GNPy 3.0.1 refuses the `metadata` of its own examples, and needs a list of transceivers even if it is empty.
    part = {key: value for key, value in _alone(name, parts).items() if key != "metadata"}
    part |= {"Transceiver": []} if name == "equipment" and "Transceiver" not in part else {}
    whole = part if parts[name] is top else {_YANG_KEYS[name]: part}
    with suppress(ValueError):
        if json.loads(source.data.decode()) == whole:
            return part, source.data
    return part, json.dumps(whole, ensure_ascii=False, indent=1).encode()


def _alone(name: str, parts: dict[str, Data]) -> Data:
    """One object may hold several kinds side by side. Each reader then gets it without the keys of the others."""
    foreign = {key for other, part in parts.items() if other != name and part for key in _KEYS[other]}
    return {key: value for key, value in parts[name].items() if key not in foreign and not _wraps(key, value)}


def _wrappers(top: Data, parts: list[Data]) -> Iterator[Data]:
    """The objects that are no part themselves, from the outermost in."""
    if all(top is not part for part in parts):
        yield top
    for key, value in top.items():
        yield from _wrappers(value, parts) if _wraps(key, value) else ()


def _topology(top: Data) -> Data:
    found = _holding(top, "elements")
    return (
        found
        if "connections" in found or any(isinstance(e, dict) and "uid" in e for e in found.get("elements", ()))
        else {}
    )


def _services(top: Data) -> Data:
    return _holding(top, "path-request")


def _library(top: Data) -> Data:
    return _holding(top, "Transceiver") or _holding(top, "Edfa")


def _holding(top: Data, key: str, wrappers: int = 2) -> Data:
    if isinstance(top.get(key), list):
        return top
    inside = (value for name, value in top.items() if wrappers and _wraps(name, value))
    return next(filter(None, (_holding(value, key, wrappers - 1) for value in inside)), {})


def _wraps(name: str, value: object) -> bool:
    return isinstance(value, dict) and (":" in name or name in ("topology", "service", "services", "equipment"))
