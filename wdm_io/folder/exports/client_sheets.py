"""The sheets of a plan with clients: which client rides which service, and the room that is left."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from wdm_algos.model import Plan, Ragged, Services
from wdm_algos.model.client_usage import (
    client_figures,
    leg_counts,
    leg_numbers,
    open_carriers,
    spare_gbps,
    spare_ports,
)
from wdm_io.folder.exports.columns import if_stated
from wdm_io.folder.exports.patch_list import KM, MS, WHEN, mode_names
from wdm_io.folder.exports.site_names import SiteNames, coded, rule_columns
from wdm_io.folder.exports.spreadsheet import Worksheet
from wdm_io.folder.tables import joined_rows
from wdm_io.raw.signals import Signal, batches_text
from wdm_io.services.service_terms import stated_terms


def client_sheets(plan: Plan, tables: Mapping[str, pa.Table], sites: SiteNames) -> list[Worksheet]:
    if (clients := plan.clients) is None:
        return [_room_sheet(plan, [], sites)]
    rates = np.asarray(clients.demand_gbps).tolist()
    signals = [Signal(clients.clients[at].signal, gbps) for at, gbps in enumerate(rates)]
    return [
        _clients_sheet(plan, clients, tables["clients"], sites),
        _room_sheet(plan, signals, sites),
        _ports_sheet(plan, clients, signals, sites),
    ]


def summary_rows(plan: Plan) -> Iterator[tuple[str, str | float | None]]:
    if figures := client_figures(plan):
        yield from (("Clients", None), ("Grooming", plan.options.grooming), ("Clients asked", figures["clients"]))
        yield from ((f"Clients {name}", figures[f"clients_{name}"]) for name in ("planned", "unprotected", "blocked"))
        yield from (("Client ports", 2 * figures["legs"]), ("Hubs", figures["hubs"]))
        yield from (("Services for clients", figures["client_services"]), ("Room left (Gb/s)", figures["spare_gbps"]))


def _clients_sheet(plan: Plan, clients: Services, table: pa.Table, sites: SiteNames) -> Worksheet:
    """Its headings are those of fields, so that it can be planned again."""
    legs, changes = plan.legs, leg_numbers(plan) > 1
    rides, hubs = Ragged.from_sizes(leg_counts(plan), legs.service), (legs.client[changes], legs.from_node[changes])
    site = " site" * sites.differ_from_ids
    columns = {
        "Client id": table["client_id"],
        **if_stated({"Client": table["client"]}),
        "Gb/s": table["gbps"],
        f"Source{site}": coded(sites.names, clients.source),
        f"Target{site}": coded(sites.names, clients.target),
        "Protection": table["protection"],
        "Status": table["status"],
        **if_stated({"Reason": table["reason"]}),
        "Rides": joined_rows(rides, pa.array(list(plan.services.ids), pa.string()), " > "),
        **if_stated({"Hubs": joined_rows(Ragged.from_pairs(*hubs, len(clients)), sites.names, " > ")}),
        **if_stated({"Working km": table["working_km"], "Worst ms": table["worst_ms"]}),
    }
    asked = ("mode", "reach_km", "working_path", "protection_path", "working_links", "protection_links")
    details = {
        **if_stated(rule_columns(clients, table, sites)),
        **if_stated({name.replace("_", " ").capitalize(): table[name] for name in (*asked, *stated_terms(clients))}),
        "Disjoint": table["disjoint"],
        "Demand id": table["demand_id"],
        **({"Kept": table["kept"]} if clients.is_kept_client.any() else {}),
        **sites.id_columns(Source=clients.source, Target=clients.target),
    }
    return Worksheet("Clients", columns | details, {"Working km": KM, "Worst ms": MS}, unprinted=details)


def _room_sheet(plan: Plan, signals: list[Signal], sites: SiteNames) -> Worksheet:
    services, own = plan.services, np.flatnonzero(open_carriers(plan))
    mixes: dict[int, dict[Signal, int]] = {service: {} for service in own.tolist()}
    for client, service in zip(plan.legs.client.tolist(), plan.legs.service.tolist(), strict=True):
        mixes[service][signals[client]] = mixes[service].get(signals[client], 0) + 1
    fastest_first = (sorted(mix.items(), key=lambda each: -each[0].gbps) for mix in mixes.values())
    texts = [batches_text((count, signal) for signal, count in mix) for mix in fastest_first]
    gbps, load = services.by_mode("gbps")[own], np.asarray(services.demand_gbps)[own]
    ids = sites.id_columns(Source=services.source[own], Target=services.target[own])
    columns: dict[str, Any] = {
        "Service": coded(list(services.ids), own),
        "Source": coded(sites.names, services.source[own]),
        "Target": coded(sites.names, services.target[own]),
        "Mode": mode_names(plan, own),
        "Carries": pa.array(texts, pa.string()),
        **{"Gb/s": gbps, "Gb/s in use": load, "Gb/s left": spare_gbps(plan)[own], "Fill": load / gbps},
        "Ports in use": services.client_counts[own],
        **if_stated({"Ports left": pa.array(spare_ports(plan)[own], from_pandas=True)}),
    }
    return Worksheet("Room left", columns | ids, {"Fill": "0%"}, unprinted=ids)


def _ports_sheet(plan: Plan, clients: Services, signals: list[Signal], sites: SiteNames) -> Worksheet:
    """A row for each end of each leg. Sites go by name, and within one the rows go by service."""
    legs, ids = plan.legs, list(plan.services.ids)
    goes_on = np.append(legs.client[1:] == legs.client[:-1], False)[: len(legs.client)]
    before = np.where(np.roll(goes_on, 1), np.roll(legs.service, 1), -1)
    after = np.where(goes_on, np.roll(legs.service, -1), -1)
    node, far, onward = np.concatenate(
        [[legs.from_node, legs.to_node, before], [legs.to_node, legs.from_node, after]], 1
    )
    client, service = np.tile([legs.client, legs.service], 2)
    order = np.lexsort((client, service, sites.ranks[node]))
    node, far, onward, client, service = (each[order] for each in (node, far, onward, client, service))
    columns = {
        "Site": coded(sites.names, node),
        "Service": coded(ids, service),
        "Mode": mode_names(plan, service),
        "Far end": coded(sites.names, far),
        "Client id": coded(list(clients.ids), client),
        "Client": coded(list(map(str, signals)), client),
        "Action": coded(["add or drop", "cross-connect"], (onward >= 0).astype(np.int8)),
        **if_stated({"To service": coded(ids, onward)}),
        "Connect": coded([WHEN[0], WHEN[-1]], clients.is_kept_client[client].astype(np.int8)),
    }
    site_ids, firsts = sites.id_columns(Site=node), np.flatnonzero(np.diff(node, prepend=-1))
    return Worksheet("Client ports", columns | site_ids, groups=firsts, unprinted=site_ids)
