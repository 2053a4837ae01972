"""A table of services, or a square matrix of demands, as orders."""

from collections.abc import Callable
from typing import Any

import numpy as np

from wdm_algos.errors import InputError
from wdm_algos.model import Array, Disjoint, Network, Protection, Ragged
from wdm_io.network.link_table import end_names
from wdm_io.network.names import Names
from wdm_io.raw.field_names import SERVICE_COLUMNS, has_ends, key_of
from wdm_io.raw.table import Column, Table
from wdm_io.raw.text import counted, quoted, some
from wdm_io.raw.values import amount, truth, whole
from wdm_io.services.given_routes import RouteReader, joined
from wdm_io.services.orders import OPEN, Orders

PLAN_COLUMNS = ("status", "reason", "working_km", "protection_km", "converters", "kept")
_PROTECTIONS = {
    **dict.fromkeys(("none", "unprotected", "no", "false", "0", "00", "10"), Protection.NONE),
    **dict.fromkeys(("dedicated", "11", "dpp"), Protection.DEDICATED),
    **dict.fromkeys(("shared", "1n", "mn", "spp", "sbpp"), Protection.SHARED),
}
_DISJOINTS = {key_of(member.text): member for member in Disjoint} | {
    "edge": Disjoint.LINK,
    "srlgnode": Disjoint.NODE_SRLG,
}


def table_orders(table: Table, network: Network, nodes: Names) -> Orders:
    if is_matrix(table):
        return _matrix_orders(table, nodes)
    fields = table.fields(SERVICE_COLUMNS)
    table.note_ignored([name for name in table.others(SERVICE_COLUMNS) if name not in PLAN_COLUMNS])
    source, target = fields["source"].named(nodes.find), fields["target"].named(nodes.find)
    for row in np.flatnonzero(source == target)[:1]:
        cause = f"source and target are both {quoted(network.nodes[source[row]].id)}"
        raise table.error(row, cause, "Give two different nodes, or remove the row.")
    stated = _sizes(table, fields) | _routes(RouteReader(network, source, target, table.error), fields, nodes)
    parsers: dict[str, Callable[[str], int]] = {"protection": _protection, "disjoint": _disjoint, "tunable": _tunable}
    stated |= {name: fields[name].parsed(parse, OPEN, np.int8) for name, parse in parsers.items() if name in fields}
    stated |= {f"{name}s": fields[name].texts.to_pylist() for name in ("service_id", "demand_id") if name in fields}
    orders = Orders.between(source, target, table.file, rows=table.rows, **stated)
    _check_ids(orders)
    _check_backups(orders)
    return orders


def is_matrix(table: Table) -> bool:
    """Whether the names across the top stand again down a column, the first or a data frame's index."""
    return not has_ends(table.names) and _name_column(table) is not None


def matrix_names(table: Table) -> list[str]:
    return end_names(table.column(_name_column(table) or 0))


def _name_column(table: Table) -> int | None:
    for index in (0, len(table.names) - 1) if len(table.names) > 2 and len(table.rows) < 100_000 else ():
        down = {key_of(name or "") for name in table.column(index).texts.to_pylist()}
        across = {key_of(name) for number, name in enumerate(table.names) if number != index}
        if len(down & across) > max(len(down), len(across)) / 2:
            return index
    return None


def _matrix_orders(table: Table, nodes: Names) -> Orders:
    index = _name_column(table) or 0
    down = table.column(index).named(nodes.find)
    folded = dict(zip(map(str.casefold, table.column(index).texts.to_pylist()), down.tolist(), strict=True))
    heads: dict[int, int] = {}
    for number, name in enumerate(table.names):
        try:
            heads[number] = nodes.find(name)
        except InputError:
            heads[number] = folded.get(name.casefold(), -1)
    del heads[index]
    table.note_ignored(strays := [table.names[number] for number, node in heads.items() if node < 0])
    columns = [table.column(number) for number, node in heads.items() if node >= 0]
    across = np.array([node for node in heads.values() if node >= 0], np.int32)
    times = np.bincount(down, minlength=len(nodes.ids)), np.bincount(across, minlength=len(nodes.ids))
    if len(odd := np.flatnonzero((times[0] != times[1]) | (times[0] > 1))):
        cause = f"the matrix is not square in {some([nodes.ids[node] for node in odd])}"
        raise InputError(
            cause, "Give each node one row and one column." + f" No node is {some(strays)}." * bool(strays), table.file
        )
    cells = np.column_stack([column.numbers(amount, f"the demand to {quoted(column.name)}") for column in columns])
    row, column = np.nonzero(cells > 0)
    return Orders.between(
        down[row], across[column], table.file, volume=cells[row, column], rows=table.rows[row], merge=True
    )


def _sizes(table: Table, fields: dict[str, Column]) -> dict[str, Any]:
    nothing = np.full(len(table.rows), np.nan)
    count = fields["count"].numbers(whole) if "count" in fields else nothing
    volume = fields["demand"].numbers(amount) if "demand" in fields else nothing
    for row in np.flatnonzero(~np.isnan(count) & ~np.isnan(volume))[:1]:
        cause = f"{quoted(fields['count'].name)} and {quoted(fields['demand'].name)} both say how many services"
        raise table.error(row, cause, "Give a count or a demand, not both.")
    if ("count" in fields or "demand" in fields) and len(blank := table.rows[np.isnan(count) & np.isnan(volume)]):
        what = f"{counted(len(blank), 'row')} of {table.file} without a count or demand"
        table.notes.append(f"One service each for {what}. The first is row {blank[0]}.")
    return {"count": np.nan_to_num(count, nan=1), "volume": volume}


def _routes(reader: RouteReader, fields: dict[str, Column], nodes: Names) -> dict[str, Any]:
    def lists(field: str) -> Ragged | None:
        if field not in fields:
            return None
        names = nodes if field.endswith("path") else Names.of_links(reader.network)
        return fields[field].lists(names.find, names.by_id.__contains__)

    (working, working_by_nodes), (backup, backup_by_nodes) = (
        reader.from_both(lists(f"{role}_path"), lists(f"{role}_links"), role) for role in ("working", "protection")
    )
    alternating = np.arange(2 * len(reader.source)).reshape(2, -1).T.reshape(-1)
    by_nodes: Array = np.concatenate([working_by_nodes, backup_by_nodes])
    return {"given": joined(working, backup).take(alternating), "given_by_nodes": by_nodes[alternating]}


def _check_ids(orders: Orders) -> None:
    first: dict[str, int] = {}
    for order, name in enumerate(orders.service_ids):
        if name is not None and first.setdefault(name, order) != order:
            earlier = orders.error(first[name], "", "").place
            cause = f"the service_id {quoted(name)} stands in {earlier} already"
            raise orders.error(order, cause, "Give each row an id of its own, or none.")


def _check_backups(orders: Orders) -> None:
    has_working, has_backup = (orders.given.sizes.reshape(-1, 2) > 0).T
    for order in np.flatnonzero(has_backup & ~has_working)[:1]:
        raise orders.error(order, "a protection route is given without a working route", "Give both, or neither.")
    for order in np.flatnonzero(has_backup & (orders.protection == Protection.NONE))[:1]:
        cure = "Make it dedicated or shared, or empty the protection route."
        raise orders.error(order, "a protection route is given, but protection is none", cure)


def _protection(text: str) -> int:
    # The keys have no punctuation, so 1+1 must not be taken for the number 11, nor 1+0 for 1.0.
    if key_of(text) not in _PROTECTIONS or text in ("11", "10", "1.0", "1.1"):
        raise InputError(f"protection is {quoted(text)}", "Write none, dedicated (or 1+1) or shared.")
    return _PROTECTIONS[key_of(text)]


def _disjoint(text: str) -> int:
    if (key := key_of(text).removesuffix("disjoint")) not in _DISJOINTS:
        raise InputError(f"disjoint is {quoted(text)}", f"Write one of {', '.join(Disjoint.texts())}.")
    return _DISJOINTS[key]


def _tunable(text: str) -> int:
    if (value := truth(text)) is None:
        raise InputError(f"tunable is {quoted(text)}", "Write yes or no.")
    return value
