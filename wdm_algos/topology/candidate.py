"""From a topology to the network, services and first routes that the planning algorithms take."""

from dataclasses import replace
from typing import Any

import numpy as np

from wdm_algos.kernels.channels import make_plan
from wdm_algos.model import Array, Link, Network, Node, Options, Plan, Ragged, Routes, Services
from wdm_algos.model.fibers import equip
from wdm_algos.routing import route
from wdm_algos.topology.estimate import Estimate, link_ends
from wdm_algos.topology.sites import Sites


def network_of(topology: Array) -> Network:
    nodes = tuple(map(Node, _oxc_names(len(topology))))
    links = tuple(Link(f"L{number}", *ends) for number, ends in enumerate(link_ends(topology).tolist()))
    return Network(nodes, links, name="design")


def routes_of(sites: Sites, topology: Array, quick: Estimate, options: Options) -> Routes:
    """The remote lightpaths as services between the cross-connects that `quick` chose, free to leave its routes."""
    services = _services(sites, quick.books.ends[:-1])
    # The router completes those for which the quick routing found no backup.
    routes = route(network_of(topology), services.with_routes(quick.paths), options)
    return replace(routes, services=services)


def local_plan(sites: Sites, topology: Array, options: Options) -> Plan:
    """The plan where no lightpath needs a link."""
    nothing = np.zeros(0, np.int64)
    network, services = equip(network_of(topology), options), _services(sites, nothing)
    routes = Routes(
        network=network, services=services, options=options, paths=Ragged.empty(0), reason=nothing.astype(np.int8)
    )
    return make_plan(routes, nothing)


def design_tables(sites: Sites) -> dict[str, dict[str, Any]]:
    """The columns of `routers.parquet` and `local_lightpaths.parquet`."""
    oxcs, local = np.array(_oxc_names(sites.count)), sites.local
    first, second = oxcs[sites.homes.T].tolist()
    ids = np.array([sites.request.lightpaths.ids[at] for at in local.lightpaths.tolist()], str)
    return {
        "routers": {"router_id": list(sites.request.routers), "oxc_1": first, "oxc_2": second},
        "local_lightpaths": {"service_id": ids, **_router_columns(sites, local.lightpaths), "oxc": oxcs[local.oxc]},
    }


def _oxc_names(count: int) -> list[str]:
    return [f"X{number}" for number in range(count)]


def _services(sites: Sites, ends: Array) -> Services:
    lightpaths, remote = sites.request.lightpaths, sites.remote
    own = {name: [values[at] for at in remote.tolist()] for name, values in lightpaths.columns.items()}
    return Services.between(
        sites.homes[lightpaths.source[remote], ends >> 1],
        sites.homes[lightpaths.target[remote], ends & 1],
        protection=lightpaths.protection[remote],
        disjoint=lightpaths.disjoint[remote],
        tunable=True,
        ids=[lightpaths.ids[at] for at in remote.tolist()],
        demand_ids=[lightpaths.demand_ids[at] for at in remote.tolist()],
        columns={**_router_columns(sites, remote), **own},
    )


def _router_columns(sites: Sites, chosen: Array) -> dict[str, Any]:
    """As arrays, so that a table knows them for text even when they are empty."""
    names, lightpaths = np.array(sites.request.routers), sites.request.lightpaths
    return {"source_router": names[lightpaths.source[chosen]], "target_router": names[lightpaths.target[chosen]]}
