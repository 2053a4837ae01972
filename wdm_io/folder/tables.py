"""A plan as flat Arrow tables. `wdm_io.schema` defines them, and here they get the values that apply."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wdm_algos.lengths import latency_limits, path_km, path_ms
from wdm_algos.model import NO_MODE, Array, Disjoint, Network, Plan, Protection, Ragged, Reason, Services, Status, bill
from wdm_algos.model.bands import frequency_thz
from wdm_algos.model.client_usage import has_clients, leg_counts, leg_numbers, over_legs, spare_gbps, spare_ports
from wdm_algos.model.fragmentation import widest_free_blocks
from wdm_algos.model.identity import plan_id
from wdm_algos.model.losses import service_values
from wdm_algos.model.traffic import VALUE, stated, traffic_of
from wdm_algos.model.usage import (
    channel_services,
    channels_in_use,
    link_capacity,
    link_utilization,
    node_converters,
    node_services,
)
from wdm_algos.optics.segment_quality import segment_quality
from wdm_algos.verify.failures import failure_counts
from wdm_io.equipment.mode_table import modes_table
from wdm_io.folder.demands import demand_columns
from wdm_io.folder.priced_tables import PRICED_TABLES, priced_columns, priced_names, priced_table
from wdm_io.folder.spans import SPANS, has_spans, line_columns, spans_table
from wdm_io.folder.stored_line import FIGURES, figures_table
from wdm_io.folder.summary import in_ghz, plan_summary, summary_row
from wdm_io.network.band_use import BAND_NAMES, bands_lit, bands_offered, hop_bands
from wdm_io.network.grids import Grid
from wdm_io.raw.text import escape, join_names, ranges_text
from wdm_io.schema.core import SERVICES
from wdm_io.schema.definition import columns_of
from wdm_io.schema.plans import IN_GHZ, definition_of
from wdm_io.services.given_routes import nodes_along
from wdm_io.services.orders import OPEN
from wdm_io.services.reaches import reach_column
from wdm_io.services.route_rules import rule_texts
from wdm_io.services.service_terms import TERMS
from wdm_io.services.widths import stated_widths

ROLES = ("working", "protection")
KINDS = ("transit", "terminal", "regenerator")
RISKS = ("link", "node", "srlg")
REQUIRED = ("nodes", "links", "services", "hops", "converters")
LATER_TABLES = ("channels", "failures")  # folders of wdm 0.1 lack these
STANDARD = (*REQUIRED, *LATER_TABLES)
OVERVIEWS = ("demands", "summary")  # folders before version 6 lack these
# The columns of the services that the model only carries along, in `Services.columns`.
CARRIED_COLUMNS = ("survivors_required", "source_router", "target_router")
EQUIPMENT_TABLES = ("modes", "segments", "transceivers")
CLIENT_TABLES = ("clients", "legs")
_CHUNK = 1_000_000  # rows; a chunk of Arrow text holds at most 2 GB


def table_names(plan: Plan) -> list[str]:
    """Those that this plan has."""
    names = [*STANDARD, *OVERVIEWS, *(EQUIPMENT_TABLES if plan.services.modes else ())]
    names += [] if plan.clients is None else CLIENT_TABLES
    names += [SPANS] if has_spans(plan) else []
    names += [FIGURES] if plan.network.line_model else []
    return list(dict.fromkeys([*names, *priced_names(plan.network), *_own_tables(plan)]))


def plan_tables(plan: Plan, positions: Array | None = None) -> dict[str, pa.Table]:
    """The standard tables and the plan's own, by name. `positions` adds the nodes' places in the drawing."""
    return dict(PlanTables(plan, positions))


class PlanTables(Mapping[str, pa.Table]):
    """Each table is made when it is first asked for. `summary` saves working that out again."""

    def __init__(self, plan: Plan, positions: Array | None = None, summary: dict[str, Any] | None = None) -> None:
        self._plan, self._id, self._names = plan, plan_id(plan), table_names(plan)
        self._made: dict[str, pa.Table] = {}
        names = _Names(plan.network, plan.services)
        self._makers: dict[str, Callable[[], Any]] = {
            "nodes": lambda: _nodes(plan, names, positions),
            "links": lambda: _links(plan, names),
            "services": lambda: _services(plan, names),
            "hops": lambda: _hops(plan, names),
            "converters": lambda: _converters(plan, names),
            "channels": lambda: _channels(plan, names),
            "failures": lambda: _failures(plan, names),
            "demands": lambda: demand_columns(plan),
            "summary": lambda: {name: [value] for name, value in summary_row(summary or plan_summary(plan)).items()},
            "modes": lambda: modes_table(plan.services.modes),
            "segments": lambda: _segments(plan, names),
            "transceivers": lambda: _transceivers(plan, names),
            "clients": lambda: _clients(plan),
            "legs": lambda: _legs(plan, names),
            SPANS: lambda: spans_table(plan),
            FIGURES: lambda: figures_table(plan.network),
            **{name: partial(priced_table, plan, name) for name in PRICED_TABLES},
            **{name: partial(dict, columns) for name, columns in _own_tables(plan).items()},
        }

    def make(self, name: str) -> pa.Table:
        """Without holding on to it."""
        values = columns_of(self._makers[name]())
        for spectrum, count in IN_GHZ.get(name, {}).items():
            values[spectrum] = in_ghz(values[count], self._plan.options)
        return definition_of(name).table(values, self._id)

    def __getitem__(self, name: str) -> pa.Table:
        if name not in self:
            raise KeyError(name)
        if name not in self._made:
            self._made[name] = self.make(name)
        return self._made[name]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def _own_tables(plan: Plan) -> dict[str, Mapping[str, Sequence[Any]]]:
    return {f"input_{name}" if name in OVERVIEWS else name: columns for name, columns in plan.tables.items()}


def own_columns(services: Services) -> dict[str, str]:
    """The column of services.parquet for each of `Services.columns`. One of the user's yields to one of ours."""
    taken = SERVICES.by_name.keys() - set(CARRIED_COLUMNS)
    return {name: f"input_{name}" if name in taken else name for name in services.columns if name not in TERMS}


def services_table(network: Network, services: Services) -> pa.Table:
    """Services that are not planned yet, with any given routes, as valid input. What is `OPEN` stays empty."""
    names = _Names(network, services)
    columns = _promises(services, names) | _given_routes(network, services, names)
    columns["reach_km"] = floats(reach_column(services))
    columns["slots"] = pa.array(stated_widths(services), mask=stated_widths(services) == OPEN)
    columns |= _rules(services, services.max_latency_ms)
    table = pa.table(columns | dict(services.columns))
    return table.select([name for name in table.column_names if table[name].null_count < len(table) or not len(table)])


class _Names:
    def __init__(self, network: Network, services: Services) -> None:
        self.nodes = _texts([node.id for node in network.nodes])
        self.links = _texts([link.id for link in network.links])
        self.services = _texts(services.ids)
        self.modes = _texts([mode.name for mode in services.modes])


def _texts(values: Sequence[str | None]) -> pa.Array:
    return pa.array(values, pa.string())


def pick(names: pa.Array | Sequence[str | None], codes: Array) -> pa.ChunkedArray:
    names = names if isinstance(names, pa.Array) else _texts(names)
    codes = codes.astype(np.int32, copy=False)
    return pa.chunked_array([names.take(codes[at : at + _CHUNK]) for at in range(0, len(codes), _CHUNK)], pa.string())


def floats(values: Array | Sequence[float | None]) -> pa.Array:
    numbers = np.asarray(values, np.float64)
    return pa.array(numbers, mask=np.isnan(numbers))


def _nodes(plan: Plan, names: _Names, positions: Array | None) -> pa.Table:
    nodes = plan.network.nodes
    columns = {
        "node_id": names.nodes,
        "label": _texts([node.label or node.id for node in nodes]),
        "longitude": floats([node.longitude for node in nodes]),
        "latitude": floats([node.latitude for node in nodes]),
        "converters": node_converters(plan),
        "max_converters": pa.array([node.max_converters for node in nodes], pa.int64()),
        **({} if all(node.grooming for node in nodes) else {"grooming": [node.grooming for node in nodes]}),
    }
    return pa.table(columns if positions is None else columns | {"x": positions[:, 0], "y": positions[:, 1]})


def _links(plan: Plan, names: _Names) -> pa.Table:
    network, links = plan.network, plan.network.links
    reserved = {numbers: ranges_text(numbers) or None for numbers in {link.reserved for link in links}}
    channels, capacity = channels_in_use(plan), link_capacity(plan)
    return pa.table(
        {
            "link_id": names.links,
            "source": pick(names.nodes, network.arc_tail[::2]),
            "target": pick(names.nodes, network.arc_head[::2]),
            "length_km": floats(network.link_km),
            "fibers": pa.array([link.fibers for link in links], pa.int64()),
            "wavelengths": _texts([";".join(map(str, link.wavelengths)) for link in links]),
            "reserved": _texts([reserved[link.reserved] for link in links]),
            "srlg": _texts([join_names(link.srlg) or None for link in links]),
            "channels": channels,
            "utilization": link_utilization(plan),
            "capacity": capacity,
            "free": capacity - channels,
            "widest_free_block": widest_free_blocks(plan),
            "bands": _texts(bands_offered(plan)),
            "bands_lit": _texts(bands_lit(plan)),
            **{name: np.full(len(links), value) for name, value in Grid.of(plan.options).fields().items()},
            "loss_db_per_km": floats([link.loss_db_per_km for link in links]),
            "unavailability": floats([link.unavailability for link in links]),
            **line_columns(network),
            **priced_columns(plan),
        }
    )


def _promises(services: Services, names: _Names) -> dict[str, Any]:
    return {
        "service_id": names.services,
        "demand_id": _texts(services.demand_ids),
        "source": pick(names.nodes, services.source),
        "target": pick(names.nodes, services.target),
        "protection": pick([None, *Protection.texts()], services.protection - OPEN),
        "disjoint": pick([None, *Disjoint.texts()], services.disjoint - OPEN),
        "tunable": pa.array(services.tunable == 1, mask=services.tunable == OPEN),
    }


def _routes(network: Network, paths: Ragged, names: _Names) -> dict[str, pa.ChunkedArray]:
    lists = {
        "path": (nodes_along(network, paths), names.nodes),
        "links": (paths._replace(items=paths.items >> 1), names.links),
    }
    columns = {}
    for kind, (rows, texts) in lists.items():
        for role, name in enumerate(ROLES):
            columns[f"{name}_{kind}"] = joined_rows(rows.take(np.arange(role, len(rows.sizes), 2)), texts, ">")
    return columns


def _given_routes(network: Network, services: Services, names: _Names) -> dict[str, pa.ChunkedArray]:
    columns = _routes(network, services.given, names)
    for number, role in enumerate(ROLES):
        columns[f"{role}_links"] = pc.if_else(services.given_by_nodes[number::2], None, columns[f"{role}_links"])
    return columns


def joined_rows(rows: Ragged, names: pa.Array, separator: str) -> pa.ChunkedArray:
    """Each row as a list of the names of its items, or null where it is empty."""
    used = np.flatnonzero(np.bincount(rows.items, minlength=len(names)))
    escaped = np.full(len(names), None, object)
    escaped[used] = [escape(name) for name in names.take(used).to_pylist()]
    names = pa.array(escaped, pa.string())
    chunks = np.array_split(np.arange(len(rows.sizes)), 1 + len(rows.items) // _CHUNK)
    return pa.chunked_array([_joined(rows.take(chunk), names, separator) for chunk in chunks])


def _joined(rows: Ragged, names: pa.Array, separator: str) -> pa.Array:
    lists = pa.ListArray.from_arrays(
        rows.start.astype(np.int32), names.take(rows.items), mask=pa.array(rows.sizes == 0)
    )
    return pc.binary_join(lists, separator)


def _services(plan: Plan, names: _Names) -> pa.Table:
    services, km, ms = plan.services, path_km(plan).round(6), path_ms(plan).round(9)
    return pa.table(
        {
            **_promises(services, names),
            "status": pick(Status.texts(), plan.status),
            "reason": pick([None, *Reason.texts()[1:]], plan.reason),
            **_routes(plan.network, plan.paths, names),
            **{f"{role}_km": floats(km[number::2]) for number, role in enumerate(ROLES)},
            "converters": np.bincount(plan.converters.service, minlength=len(services)),
            "reach_km": floats(reach_column(services)),
            "slots": services.widths,
            **{f"{role}_ms": floats(ms[number::2]) for number, role in enumerate(ROLES)},
            **_rules(services, latency_limits(services, plan.options)),
            **(_equipment(plan, names) if services.modes else {}),
            **(_room(plan) if has_clients(plan) else {}),
            "kept": services.kept,
            **{column: services.columns[name] for name, column in own_columns(services).items()},
            **_terms(services, _carried_value(plan) if has_clients(plan) else None),
        }
    )


def _terms(services: Services, values: Array | None = None) -> dict[str, pa.Array]:
    """Those that any row states. `values` stand for the stated ones."""
    columns = {name: stated(services, name) for name in TERMS} | ({} if values is None else {VALUE: values})
    return {name: floats(numbers) for name, numbers in columns.items() if not np.isnan(numbers).all()}


def _carried_value(plan: Plan) -> Array:
    """A service for clients shows the sum of their values."""
    return np.where(plan.services.is_for_clients, service_values(plan, traffic_of(plan)), stated(plan.services, VALUE))


def _rules(services: Services, max_latency_ms: Array) -> dict[str, pa.Array]:
    lists = {name: _texts(texts) for name, texts in rule_texts(services.rules, len(services)).items()}
    return {"max_latency_ms": floats(max_latency_ms), **lists}


def _equipment(plan: Plan, names: _Names) -> dict[str, Any]:
    services = plan.services
    assert services.mode is not None
    return {
        "mode": pick([None, *names.modes.to_pylist()], services.mode - NO_MODE),
        "gbps": bill.service_gbps(services).round(9),
        "demand_gbps": services.demand_gbps,
        "transceivers": bill.service_transceivers(plan),
        "cost": bill.tidy_costs(bill.service_cost(plan)),
    }


def _room(plan: Plan) -> dict[str, pa.Array]:
    return {
        "client_count": pa.array(plan.services.client_counts, pa.int64(), mask=~plan.services.is_for_clients),
        "spare_gbps": floats(spare_gbps(plan)),
        "spare_ports": floats(spare_ports(plan)).cast(pa.int64()),
    }


def _clients(plan: Plan) -> pa.Table:
    """What became of each, and then what its row asked for. Those routes and that mode are the given ones."""
    clients = plan.clients
    assert clients is not None
    names, records = _Names(plan.network, clients), [clients.clients[row] for row in range(len(clients))]
    promises, (working_ms, protection_ms) = _promises(clients, names), path_ms(plan).reshape(-1, 2).T
    return pa.table(
        {
            "client_id": names.services,
            "demand_id": _texts([each.demand_id for each in records]),
            "client": _texts([each.signal or None for each in records]),
            **{name: promises[name] for name in ("source", "target")},
            "gbps": clients.demand_gbps,
            **{name: promises[name] for name in ("protection", "disjoint")},
            "status": pick(Status.texts(), plan.client_status),
            "reason": pick([None, *Reason.texts()[1:]], plan.client_reason),
            "kept": clients.is_kept_client,
            "legs": leg_counts(plan),
            "working_km": floats(over_legs(plan, path_km(plan)[::2]).round(6)),
            "working_ms": floats(over_legs(plan, working_ms).round(9)),
            "worst_ms": floats(over_legs(plan, np.fmax(working_ms, protection_ms)).round(9)),
            **_rules(clients, latency_limits(clients, plan.options)),
            "mode": pick([None, *names.modes.to_pylist()], np.asarray(clients.mode) - NO_MODE),
            "reach_km": floats(reach_column(clients)),
            "max_hops": pa.array(clients.max_hops, mask=clients.max_hops == 0),
            **_given_routes(plan.network, clients, names),
            **_terms(clients),
        }
    )


def _legs(plan: Plan, names: _Names) -> pa.Table:
    legs, clients = plan.legs, plan.clients
    assert clients is not None
    return pa.table(
        {
            "client_id": pick(clients.ids, legs.client),
            "leg": leg_numbers(plan).astype(np.int32),
            "service_id": pick(names.services, legs.service),
            "from_node": pick(names.nodes, legs.from_node),
            "to_node": pick(names.nodes, legs.to_node),
        }
    )


def _segments(plan: Plan, names: _Names) -> pa.Table:
    found, network, arcs = segment_quality(plan), plan.network, plan.paths.items
    path = plan.hop_path[found.first_hop]
    return pa.table(
        {
            "service_id": pick(names.services, path >> 1),
            "role": pick(ROLES, path & 1),
            "segment": plan.hop_segment[found.first_hop].astype(np.int32, copy=False),
            "from_node": pick(names.nodes, network.arc_tail[arcs[found.first_hop]]),
            "to_node": pick(names.nodes, network.arc_head[arcs[found.last_hop]]),
            "mode": pick(names.modes, np.asarray(plan.services.mode)[path >> 1]),
            "km": floats(found.km.round(6)),
            **{name: floats(getattr(found, name)) for name in ("gsnr_db", "margin_db", "penalty_db")},
            **{name: floats(getattr(found, name)).cast(pa.int64()) for name in ("n", "m")},
            "band": pick(BAND_NAMES, hop_bands(plan)[found.first_hop]),
            "width_ghz": in_ghz(plan.hop_slots[found.first_hop], plan.options),
        }
    )


def _transceivers(plan: Plan, names: _Names) -> pa.Table:
    """`owned` is stated where it does not follow from the kept services."""
    stock, lacking = bill.stock(plan), bill.to_buy(plan)
    owned = stock.at_ends + stock.in_regenerators - lacking.at_ends - lacking.in_regenerators
    return pa.table(
        {
            "node_id": pick(names.nodes, stock.node),
            "mode": pick(names.modes, stock.mode),
            "at_ends": stock.at_ends,
            "in_regenerators": stock.in_regenerators,
            "cost": bill.tidy_costs(stock.cost),
            **({} if plan.services.owned is None else {"owned": owned}),
        }
    )


def _hops(plan: Plan, names: _Names) -> pa.Table:
    network, arcs, path = plan.network, plan.paths.items, plan.hop_path
    return pa.table(
        {
            "service_id": pick(names.services, path >> 1),
            "role": pick(ROLES, path & 1),
            "hop": (np.arange(len(arcs)) - plan.paths.start[path] + 1).astype(np.int32),
            "link_id": pick(names.links, arcs >> 1),
            "from_node": pick(names.nodes, network.arc_tail[arcs]),
            "to_node": pick(names.nodes, network.arc_head[arcs]),
            "fiber": plan.fiber.astype(np.int32, copy=False),
            "wavelength": plan.wavelength.astype(np.int32, copy=False),
            "frequency_thz": frequency_thz(plan.options, plan.wavelength, plan.hop_slots),
            "segment": plan.hop_segment.astype(np.int32, copy=False),
            "slots": plan.hop_slots,
            "band": pick(BAND_NAMES, hop_bands(plan)),
        }
    )


def _converters(plan: Plan, names: _Names) -> pa.Table:
    """A terminal converter turns the working wavelength into that of the protection path, whose role it has."""
    converters = plan.converters
    return pa.table(
        {
            "service_id": pick(names.services, converters.service),
            "node_id": pick(names.nodes, converters.node),
            "kind": pick(KINDS, np.where(plan.regenerates, KINDS.index("regenerator"), converters.terminal)),
            "role": pick(ROLES, plan.hop_path[converters.after] & 1),
            "from_wavelength": plan.wavelength[converters.before],
            "to_wavelength": plan.wavelength[converters.after],
        }
    )


def _channels(plan: Plan, names: _Names) -> pa.Table:
    """`from_node` tells the two directions of a directed plan apart. Otherwise a channel has none."""
    hops = plan.channel_hops
    arcs = plan.paths.items[hops]
    tails = pick(names.nodes, plan.network.arc_tail[arcs]) if plan.options.directed else None
    return pa.table(
        {
            "link_id": pick(names.links, arcs >> 1),
            "from_node": pa.nulls(len(hops), pa.string()) if tails is None else tails,
            "fiber": plan.fiber[hops].astype(np.int32, copy=False),
            "wavelength": plan.wavelength[hops].astype(np.int32, copy=False),
            "slots": plan.hop_slots[hops],
            "frequency_thz": frequency_thz(plan.options, plan.wavelength[hops], plan.hop_slots[hops]),
            "role": pick(ROLES, plan.hop_path[hops] & 1),
            "services": channel_services(plan),
        }
    )


def _failures(plan: Plan, names: _Names) -> pa.Table:
    """Nothing can save the services that end at a failed node, so they are counted apart, as `ending`."""
    risks = [names.links, names.nodes, _texts(plan.network.srlg_names)]
    counts = failure_counts(plan)
    return pa.table(
        {
            "kind": pick(RISKS, np.repeat(np.arange(len(RISKS)), [len(ids) for ids in risks])),
            "risk": pa.concat_arrays(risks),
            "switched": counts.switched,
            "lost": counts.lost,
            "ending": np.pad(node_services(plan), (len(risks[0]), len(risks[2]))),
            **({} if plan.clients is None else {"clients_lost": counts.clients_lost}),
        }
    )
