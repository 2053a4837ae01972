"""The prices and WDM systems of a plan folder."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from wdm_algos.model import Network
from wdm_algos.model.options import MAX_WAVELENGTHS
from wdm_algos.model.prices import ITEMS, Price, Prices, System
from wdm_io.folder.priced_tables import FIBERS, LINK_FIELDS, LIT_BEFORE, PRICES, SYSTEMS

if TYPE_CHECKING:
    from wdm_io.folder.load import Stored


def with_stored_prices(network: Network, tables: Mapping[str, "Stored"]) -> Network:
    links, ids = tables["links"], [link.id for link in network.links]
    changes: dict[int, dict[str, Any]] = defaultdict(dict)
    for name, kind in LINK_FIELDS.items():
        for row, value in enumerate(links.limits(name, kind, 0)):
            if value is not None:
                changes[row][name] = value
    for row, text in enumerate(links.optional(LIT_BEFORE, pa.string()) if links.has(LIT_BEFORE) else ()):
        if text:
            changes[row]["lit_before"] = tuple(text.split(";"))
    for table, name in ((SYSTEMS, "systems"), (FIBERS, "fiber_systems")):
        for row, systems in _by_link(tables[table], ids, table == FIBERS).items() if table in tables else ():
            changes[row][name] = tuple(systems)
    done = [replace(link, **changes[at]) if at in changes else link for at, link in enumerate(network.links)]
    return replace(network, links=tuple(done), prices=_prices(tables[PRICES]) if PRICES in tables else None)


def _price_rows(table: "Stored") -> Iterator[tuple[Any, ...]]:
    numbers = (table.limits(name, pa.float64(), 0) for name in ("cost", "watts"))
    return zip(*numbers, table.optional("part", pa.string()), strict=True)


def _prices(table: "Stored") -> Prices:
    """Only the stated ones are read, since the others follow from them."""
    table.ids("item")
    table.column("cost", pa.float64())
    stated = table.column("stated", pa.bool_()).to_pylist()
    rows = zip(table.codes("item", list(ITEMS)).tolist(), _price_rows(table), stated, strict=True)
    items = {ITEMS[item]: Price(*price) for item, price, is_stated in rows if is_stated}
    return Prices(items, next(iter(table.optional("currency", pa.string())), None))


def _by_link(table: "Stored", ids: list[str], by_fiber: bool) -> dict[int, list[System | None]]:
    """A fiber may be without a system."""
    table.column("wavelengths", pa.int64())
    names = table.column("system", pa.string(), required=not by_fiber).to_pylist()
    sizes, prices = table.limits("wavelengths", pa.int64(), 1, MAX_WAVELENGTHS), list(_price_rows(table))
    links, found = table.codes("link_id", ids).tolist(), defaultdict(list)
    for row in table.numbers("fiber").argsort(kind="stable").tolist() if by_fiber else range(len(links)):
        if names[row] is not None and prices[row][0] is None:
            raise table.fault("cost is empty", row)
        found[links[row]].append(None if names[row] is None else System(names[row], sizes[row], *prices[row]))
    return found
