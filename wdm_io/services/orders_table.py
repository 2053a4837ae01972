"""Orders as a table for people to look at."""

from typing import Any

import numpy as np
import pyarrow as pa

from wdm_algos.model import Disjoint, Network, Protection
from wdm_algos.model.rules import NO_RULE
from wdm_io.raw.signals import batches_text
from wdm_io.services.given_routes import nodes_along
from wdm_io.services.orders import OPEN, Orders
from wdm_io.services.route_rules import RULE_FIELDS
from wdm_io.services.service_terms import TERMS


def client_columns(orders: Orders) -> dict[str, pa.Array]:
    """`client`, and with it `count` and the `demand` of one client. A row of several kinds lists them in `client`."""
    assert orders.clients
    if orders.clients.error:
        raise orders.clients.error
    count, gbps = orders.count * ~orders.clients.idle(np.arange(len(orders))), orders.volume.copy()
    texts: list[str | None] = [None] * len(orders)
    for order, own in enumerate(orders.clients.batches):
        if len(own) == 1:
            count[order], gbps[order], texts[order] = own[0].clients, own[0].signal.gbps, str(own[0].signal)
        elif own:
            count[order], gbps[order], texts[order] = 1, np.nan, batches_text(own)
    return {
        "count": pa.array(np.minimum(count, 2**62).astype(np.int64)),
        "demand": pa.array(gbps, from_pandas=True),
        "client": pa.array(texts, pa.string()),
    }


def term_columns(orders: Orders) -> dict[str, pa.Array]:
    """Those that any row states."""
    return {name: pa.array(own, from_pandas=True) for name in TERMS if (own := getattr(orders, name)) is not None}


def orders_table(orders: Orders | None, network: Network) -> pa.Table:
    """One row for each row, demand or matrix cell of the input. A cell is null where that states nothing."""
    if orders is None:
        orders = Orders.between(np.zeros(0, np.int32), np.zeros(0, np.int32), "")
    nodes, nothing = np.array([node.id for node in network.nodes], object), np.full(len(orders), np.nan)
    slots = np.full(len(orders), OPEN) if orders.slots is None else orders.slots
    paths = nodes_along(network, orders.given)
    routes = [nodes[paths.row(path)].tolist() or None for path in range(2 * len(orders))] if len(paths.items) else []
    texts: dict[str, Any] = {
        "id": [own or demand for own, demand in zip(orders.service_ids, orders.demand_ids, strict=True)],
        "source": nodes[orders.source],
        "target": nodes[orders.target],
    }
    columns = {name: pa.array(values, pa.string()) for name, values in texts.items()}
    columns["count"] = pa.array(np.minimum(orders.count, 2**62).astype(np.int64))
    columns["demand"] = pa.array(orders.volume, from_pandas=True)
    if orders.clients:
        columns["id"] = pa.array(orders.clients.ids or texts["id"], pa.string())
        columns |= client_columns(orders)
    for name, kinds in (("protection", Protection), ("disjoint", Disjoint)):
        columns[name] = pa.array(np.array([*kinds.texts(), None])[getattr(orders, name)], pa.string())
    columns["tunable"] = pa.array(orders.tunable == 1, mask=orders.tunable == OPEN)
    columns["reach_km"] = pa.array(nothing if orders.reach_km is None else orders.reach_km, from_pandas=True)
    columns["slots"] = pa.array(slots, pa.int64(), mask=slots == OPEN)
    columns["slots_ghz"] = pa.array(nothing if orders.width_ghz is None else orders.width_ghz, from_pandas=True)
    columns["mode"] = pa.array(orders.modes or [None] * len(orders), pa.string())
    for first, name in enumerate(("working_path", "protection_path")):
        columns[name] = pa.array(routes[first::2] or [None] * len(orders), pa.list_(pa.string()))
    rules = orders.rules or [NO_RULE] * len(orders)
    columns["max_latency_ms"] = pa.array([rule.max_latency_ms for rule in rules], pa.float64())
    for name, field in zip(RULE_FIELDS[1:], ("via", "avoid", "groups", "diverse_from"), strict=True):
        columns[name] = pa.array([getattr(rule, field) or None for rule in rules], pa.list_(pa.string()))
    return pa.table(columns | term_columns(orders))
