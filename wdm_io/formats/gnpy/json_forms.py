"""GNPy's JSON: a bare object, one wrapped for YANG, or a request to its API that holds several kinds."""

from wdm_io.formats.gnpy.library import library_table
from wdm_io.formats.gnpy.service_json import request_table
from wdm_io.formats.gnpy.topology_json import topology_document
from wdm_io.raw.document import Data, Document
from wdm_io.raw.table import Table
from wdm_io.raw.values import located


def is_gnpy(top: Data) -> bool:
    return bool(_topology(top) or _services(top) or _library(top))


def read_gnpy(top: Data, file: str, wanted: str, notes: list[str]) -> Document | Table:
    topology, services = _topology(top), _services(top)
    with located(file):
        if (library := _library(top)) and (wanted == "modes" or not (topology or services)):
            return library_table(library, file)
        if services and (wanted == "services" or not topology):
            return request_table(services, file)
        document = topology_document(topology, file, notes)
        if services:
            document.beside["services"] = request_table(services, file)
    return document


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
    inside = (value for name, value in top.items() if wrappers and isinstance(value, dict) and _is_wrapper(name))
    return next(filter(None, (_holding(value, key, wrappers - 1) for value in inside)), {})


def _is_wrapper(name: str) -> bool:
    return ":" in name or name in ("topology", "service", "services", "equipment")
