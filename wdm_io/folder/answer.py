"""The answer of `wdm ask` as data. It is about the services of a plan that are not kept."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from wdm_algos.cost.bill import bill_of, cost_to_buy
from wdm_algos.cost.figures import unpriced_items
from wdm_algos.lengths import path_km, path_ms
from wdm_algos.model import Array, Network, Plan, Protection, Reason, Services, bill
from wdm_algos.model.client_usage import leg_numbers, over_legs, spare_gbps, spare_ports
from wdm_algos.model.services import lightpaths_of
from wdm_algos.optics.segment_quality import segment_quality
from wdm_io.folder.priced_tables import BILL, priced_table
from wdm_io.folder.tables import ROLES, PlanTables
from wdm_io.folder.work_order import lightpath_columns
from wdm_io.network.band_use import BAND_NAMES, hop_bands

_PLACED = ("item", "part", "node_id", "link_id")


def yes_answer(plan: Plan) -> dict[str, Any]:
    hops = PlanTables(plan)["hops"].drop_columns("plan_id").filter(~plan.services.kept[plan.hop_path >> 1])
    buy = _purchases(plan)
    cost = bill.tidy_cost(sum(row["cost"] for row in buy)) if plan.services.modes else None
    found = {"hops": hops.to_pylist(), "lightpaths": _lightpaths(plan), "buy": buy, "cost_to_buy": cost}
    found |= {} if plan.clients is None else _riding(plan, plan.clients)
    return _answer(**found | (_priced(plan) if plan.network.prices else {}))


def _riding(plan: Plan, clients: Services) -> dict[str, Any]:
    """The further clients, and their legs. The room is what is left once they all ride."""
    services, legs, nodes = plan.services, plan.legs, [node.id for node in plan.network.nodes]
    ms = over_legs(plan, np.fmax(*path_ms(plan).reshape(-1, 2).T))
    new, own = np.flatnonzero(~clients.is_kept_client), np.flatnonzero(~clients.is_kept_client[legs.client])
    service = legs.service[own]

    def numbers(values: Array, kind: pa.DataType) -> pa.Array:
        return pa.array(values.round(6), mask=np.isnan(values)).cast(kind)

    asked = {
        "client_id": [clients.ids[at] for at in new.tolist()],
        "client": [clients.clients[at].signal or None for at in new.tolist()],
        "gbps": np.asarray(clients.demand_gbps)[new],
        "latency_ms": numbers(ms[new], pa.float64()),
    }
    ridden = {
        "client_id": [clients.ids[at] for at in legs.client[own]],
        "leg": leg_numbers(plan)[own],
        "service_id": [services.ids[at] for at in service],
        "from_node": [nodes[at] for at in legs.from_node[own]],
        "to_node": [nodes[at] for at in legs.to_node[own]],
        "mode": [services.modes[at].name for at in np.asarray(services.mode)[service]],
        "protection": [Protection(at).text for at in services.protection[service] * (plan.reason[service] == 0)],
        "is_lit": services.kept[service],
        "spare_gbps": numbers(spare_gbps(plan)[service], pa.float64()),
        "spare_ports": numbers(spare_ports(plan)[service], pa.int64()),
    }
    return {"clients": pa.table(asked).to_pylist(), "legs": pa.table(ridden).to_pylist()}


def _priced(plan: Plan) -> dict[str, Any]:
    """The entries of the bill that the demand adds, whether they have a price or not."""
    assert plan.network.prices
    table = priced_table(plan, BILL)
    table = table.filter(bill_of(plan).new > 0).select([*_PLACED, "quantity_to_buy", "unit_cost", "cost_to_buy"])
    rows = table.rename_columns([*_PLACED, "quantity", "unit_cost", "cost"]).to_pylist()
    unpriced = [item for item in unpriced_items(plan) if any(row["item"] == item for row in rows)]
    return {
        "bill": rows,
        "cost_to_buy": cost_to_buy(plan),
        "currency": plan.network.prices.currency,
        "unpriced": unpriced,
    }


def no_answer(
    network: Network, reason: Reason, obstacles: Sequence[tuple[str, list[int]]], is_proven: bool
) -> dict[str, Any]:
    """Each obstacle is a sentence, and the links that it is about."""
    rows = [{"cause": cause, "links": [network.links[link].id for link in links]} for cause, links in obstacles]
    links = list(dict.fromkeys(link for row in rows for link in row["links"]))
    return _answer(possible=False, reason=reason.text, proven=is_proven, links=links, obstacles=rows)


def _answer(**found: Any) -> dict[str, Any]:
    """Both answers have every key."""
    lists: dict[str, Any] = {
        name: [] for name in ("hops", "lightpaths", "clients", "legs", "buy", "links", "obstacles")
    }
    return {"possible": True, "reason": None, "proven": True, **lists, "cost_to_buy": None, **found}


def _lightpaths(plan: Plan) -> list[dict[str, Any]]:
    paths = lightpaths_of(np.flatnonzero(~plan.services.kept))
    paths = paths[plan.paths.sizes[paths] > 0]
    margin = np.full(len(plan.paths.sizes), np.nan)
    if plan.services.modes:
        segments = segment_quality(plan)
        np.fmin.at(margin, plan.hop_path[segments.first_hop], segments.margin_db)
    gbps = np.repeat(plan.services.by_mode("gbps"), 2)
    figures = {"gbps": gbps, "km": path_km(plan), "latency_ms": path_ms(plan), "margin_db": margin}
    columns = {
        "service_id": [plan.services.ids[path >> 1] for path in paths.tolist()],
        "role": [ROLES[path & 1] for path in paths.tolist()],
        **lightpath_columns(plan, paths, with_sites=True),
        **{name: pa.array(each[paths].round(6), mask=np.isnan(each[paths])) for name, each in figures.items()},
    }
    return pa.table(columns).to_pylist()


def _purchases(plan: Plan) -> list[dict[str, Any]]:
    """By site. With equipment, a regenerator is two transceivers."""
    services, converters, counts = plan.services, plan.converters, Counter[tuple[int, str, int, str | None]]()
    band, start = [BAND_NAMES[each] for each in hop_bands(plan).tolist()], plan.paths.start
    mode = np.full(len(services), -1) if services.mode is None else services.mode
    for service in np.flatnonzero(~services.kept).tolist():
        for path in range(2 * service, 2 * service + bill.end_transceivers(plan)[service]):
            for node, hop in ((services.source[service], start[path]), (services.target[service], start[path + 1] - 1)):
                counts[node, "transceiver", mode[service], band[hop]] += 1
    for at in np.flatnonzero(~services.kept[converters.service]).tolist():
        item = "regenerator" if plan.regenerates[at] else "converter"
        sides = "+".join(sorted({band[hops[at]] or "" for hops in (converters.before, converters.after)} - {""}))
        counts[converters.node[at], item, mode[converters.service[at]], sides or None] += 1
    return [
        {
            "node_id": plan.network.nodes[node].id,
            "site": plan.network.nodes[node].label or plan.network.nodes[node].id,
            "item": item,
            "mode": services.modes[kind].name if services.modes else None,
            **({"band": sides} if plan.network.offers_l_band else {}),
            "count": count,
            "cost": bill.tidy_cost(count * (1 + (item != "transceiver")) * services.modes[kind].cost)
            if services.modes
            else None,
        }
        for (node, item, kind, sides), count in counts.items()
    ]
