"""GNPy's path requests as JSON."""

from typing import Any

from wdm_algos.errors import InputError
from wdm_io.formats.attributes import finite, name_of
from wdm_io.formats.gnpy import requests
from wdm_io.formats.json_text import inner, objects
from wdm_io.formats.leftovers import Leftovers
from wdm_io.raw.bearing import Holds
from wdm_io.raw.document import Data
from wdm_io.raw.ledger import Unread
from wdm_io.raw.table import Table
from wdm_io.raw.values import amount, located, text_of

_UNAPPLIED = {
    "spacing": requests.SPACING,
    "output-power": requests.POWER,
    "tx_power": requests.POWER,
    "max-nb-of-channel": requests.CHANNELS,
    "effective-freq-slot": requests.SLOTS,
}
_READ = ("request-id", "source", "destination", "path-constraints", "explicit-route-objects")
_STANDARD = ("src-tp-id", "dst-tp-id", "bidirectional", "technology")


def request_table(services: Data, file: str) -> Table:
    listed = objects(services, "path-request")
    if not listed:
        raise InputError('"path-request" is empty', "Add requests.")
    groups = (inner(entry, "svec").get("request-id-number") for entry in objects(services, "synchronization"))
    disjoint = {name_of(name) for group in groups if isinstance(group, list) for name in group}
    found = []
    for number, entry in enumerate(listed, 1):
        with located(file, f"request {number}"):
            found.append(_request(entry, number, disjoint))
    table = requests.requests_table(found, file)
    table.left_unread += _left_unread(services, listed, file)
    return table


def _left_unread(services: Data, listed: list[Data], file: str) -> list[Unread]:
    left = Leftovers(file)
    left.add_keys(services, ("path-request", "synchronization"), "services")
    for entry in listed:
        wants, route = inner(entry, "path-constraints", "te-bandwidth"), inner(entry, "explicit-route-objects")
        left.add_keys({key: (entry | wants).get(key) for key in _STANDARD}, (), "services", holds=Holds.STANDARD)
        left.add_keys(entry, (*_READ, *_STANDARD), "services")
        left.add_keys(inner(entry, "path-constraints"), ("te-bandwidth",), "services", holds=Holds.RULE)
        left.add_keys(wants, ("path_bandwidth", "trx_type", "trx_mode", *_UNAPPLIED, *_STANDARD), "services")
        left.add_keys(route, ("route-object-include-exclude",), "services", holds=Holds.RULE)
        for step in objects(route, "route-object-include-exclude"):
            left.add_keys(step, ("index", "explicit-route-usage", "num-unnum-hop"), "services", holds=Holds.RULE)
    return left.entries()


def _request(entry: Data, number: int, disjoint: set[str]) -> requests.PathRequest:
    name, wants = name_of(entry.get("request-id")), inner(entry, "path-constraints", "te-bandwidth")
    source, target = (name_of(entry.get(end)) for end in ("source", "destination"))
    if not (source and target):
        raise InputError("it lacks an end", 'Give it a "source" and a "destination".')
    steps = objects(inner(entry, "explicit-route-objects"), "route-object-include-exclude")
    steps = sorted(steps, key=lambda step: finite(step.get("index")) or 0)
    hops = [
        inner(step, "num-unnum-hop") for step in steps if "exclude" not in name_of(step.get("explicit-route-usage"))
    ]
    unapplied = [constraint for key, constraint in _UNAPPLIED.items() if _states(wants.get(key))]
    unapplied += [requests.DISJOINT] * (name in disjoint) + [requests.EXCLUDED] * (len(hops) < len(steps))
    bits = wants.get("path_bandwidth")
    gbps = amount(name_of(bits), "path_bandwidth", ".") / 1e9 if _states(bits) else 0
    names = [hop_name for hop in hops if (hop_name := name_of(hop.get("node-id")))]
    loose = any(name_of(hop.get("hop-type")).upper().endswith("LOOSE") for hop in hops)
    kind, mode = (name_of(wants[key]) if _states(wants.get(key)) else "" for key in ("trx_type", "trx_mode"))
    return requests.PathRequest(
        name,
        source,
        target,
        text_of(gbps or None),
        names,
        loose,
        list(dict.fromkeys(unapplied)),
        number,
        {},
        kind,
        mode,
    )


def _states(value: Any) -> bool:
    """YANG's null is [null], and a slot that is left open is {"N": null, "M": null}."""
    if isinstance(value, dict | list):
        return any(map(_states, value.values() if isinstance(value, dict) else value))
    return value not in (None, "", "null")
