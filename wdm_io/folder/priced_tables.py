"""The tables and columns of a plan folder that hold its bill, its prices and its WDM systems."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from wdm_algos.cost.bill import ITEMS, NOWHERE, bill_of
from wdm_algos.model import Array, Link, Network, Plan, prices
from wdm_algos.model.prices import Price, Prices, System

BILL, PRICES, SYSTEMS, FIBERS = "bill", "prices", "systems", "fibers"
PRICED_TABLES = (BILL, PRICES, SYSTEMS, FIBERS)
# The fields of a link that links.parquet fills where any link differs from the default.
LINK_FIELDS = {
    **dict.fromkeys(("max_fibers", "owned_fibers"), pa.int64()),
    **dict.fromkeys(("setup_cost", "channel_cost"), pa.float64()),
}
CHOSEN, LIT_BEFORE = "fibers_chosen", "lit_before"
_SYSTEM = ("system", "wavelengths", *Price._fields)


def priced_names(network: Network) -> list[str]:
    """The tables that a plan on this network has."""
    has = {
        **dict.fromkeys((BILL, PRICES), network.prices is not None),
        SYSTEMS: any(link.systems for link in network.links),
        FIBERS: any(link.fiber_systems for link in network.links),
    }
    return [name for name in PRICED_TABLES if has[name]]


def priced_table(plan: Plan, name: str) -> pa.Table:
    return {BILL: _bill, PRICES: _prices, SYSTEMS: _systems, FIBERS: _fibers}[name](plan)


def priced_columns(plan: Plan) -> dict[str, pa.Array]:
    """A limit holds only for the fibers that the planner chose, so a plan with one says which those are."""
    links, plain = plan.network.links, Link("", 0, 1)
    columns = {
        name: pa.array(values, kind)
        for name, kind in LINK_FIELDS.items()
        if (values := [getattr(link, name) for link in links]).count(getattr(plain, name)) < len(links)
    }
    if any(link.lit_before for link in links):
        columns[LIT_BEFORE] = pa.array([";".join(link.lit_before) or None for link in links], pa.string())
    if plan.unstated_fibers is not None and (plan.options.max_fibers or "max_fibers" in columns):
        columns[CHOSEN] = pa.array(plan.unstated_fibers, pa.bool_())
    return columns


def _table(rows: Iterable[Sequence[Any]], *names: str) -> pa.Table:
    columns = list(zip(*rows, strict=True)) or [()] * len(names)
    return pa.table(dict(zip(names, map(list, columns), strict=True)))


def _bill(plan: Plan) -> pa.Table:
    bill, network = bill_of(plan), plan.network

    def names(known: Sequence[str], codes: Array) -> pa.Array:
        return pa.array(known, pa.string()).take(pa.array(codes, mask=codes == NOWHERE))

    return pa.table(
        {
            "item": names(ITEMS, bill.item),
            "part": pa.array(bill.part, pa.string(), mask=bill.part == ""),
            "node_id": names([node.id for node in network.nodes], bill.node),
            "link_id": names([link.id for link in network.links], bill.link),
            "quantity": bill.quantity,
            "unit_cost": bill.unit_cost,
            "cost": bill.cost,
            "watts": pa.array(bill.watts, mask=np.isnan(bill.watts)),
            "quantity_to_buy": bill.new,
            "cost_to_buy": bill.new_cost,
        }
    )


def _prices(plan: Plan) -> pa.Table:
    used = plan.network.prices or Prices()
    rows = ((item, *(used.of(item) or Price(0.0)), used.currency, item in used.items) for item in prices.ITEMS)
    return _table(rows, "item", *Price._fields, "currency", "stated")


def _systems(plan: Plan) -> pa.Table:
    rows = ((link.id, *system) for link in plan.network.links for system in link.systems)
    return _table(rows, "link_id", *_SYSTEM)


def _fibers(plan: Plan) -> pa.Table:
    rows = (
        (link.id, fiber, *(system or (None, size, *[None] * (len(System._fields) - 2))))
        for link in plan.network.links
        for fiber, (system, size) in enumerate(zip(link.fiber_systems, link.wavelengths, strict=False), 1)
    )
    return _table(rows, "link_id", "fiber", *_SYSTEM)
