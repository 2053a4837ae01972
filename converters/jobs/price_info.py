"""What `wdm info` says of prices, WDM systems and SNDlib's modules."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from wdm_algos.errors import InputError
from wdm_algos.model import Network
from wdm_io.network.link_terms import COSTS, stated_terms, term_names
from wdm_io.network.own_document import document_of
from wdm_io.prices.modules import LinkModules, has_modules, link_modules
from wdm_io.prices.priced_network import Lists
from wdm_io.raw.document import Document
from wdm_io.raw.money import one_currency
from wdm_io.raw.text import counted

PRICE_FACTS = ("prices", "systems", "modules")  # each is a list of rows
_MOST_LINES = 12


def describe_prices(network: Network, lists: Lists) -> dict[str, Any]:
    """Only those facts that there are."""
    document, facts = document_of(network), dict[str, Any]()
    names = term_names(document)
    for field in (field for field in COSTS if field in names):
        facts[f"links_with_{field}"] = len({link for link, *_ in stated_terms(document, names[field])})
    if stated := _readable_modules(document):
        facts["links_with_routing_cost"] = sum(bool(link.routing_cost) for link in stated)
        facts["links_with_preinstalled_capacity"] = sum(bool(link.pre_installed.capacity) for link in stated)
        facts["modules"] = _offers(("capacity",), (module for link in stated for module in link.modules))
    if lists.systems:
        offered = (system[:3] for systems in lists.systems.by_link(network) for system in systems)
        facts["systems"] = _offers(("system", "wavelengths"), offered)
    if lists.prices:
        facts["prices"] = [{"item": item, **price._asdict()} for item, price in lists.prices.items.items()]
    currency = one_currency({each.currency: each.name for each in lists.given})
    return facts | ({"currency": currency} if currency else {})


def _readable_modules(document: Document) -> list[LinkModules]:
    """A fault in them stops only a plan for the least cost."""
    with suppress(InputError):
        return list(link_modules(document).values()) if has_modules(document) else []
    return []


def price_lines(rows: list[dict[str, Any]]) -> list[str]:
    """For one of `PRICE_FACTS`."""
    more = [f"and {len(rows) - _MOST_LINES:,} more"] * (len(rows) > _MOST_LINES)
    return [*map(_line, rows[:_MOST_LINES]), *more]


def _line(row: dict[str, Any]) -> str:
    if "item" in row:
        watts, part = "" if row["watts"] is None else f"{row['watts']:,.12g} W", row["part"] and f"part {row['part']}"
        return ", ".join(filter(None, (f"{row['item']} at {row['cost']:,.12g}", watts, part)))
    what = (
        f"{row['system']}, {counted(row['wavelengths'], 'wavelength')}"
        if "system" in row
        else f"capacity {row['capacity']:,.12g}"
    )
    costs = " to ".join(dict.fromkeys(f"{row[name]:,.12g}" for name in ("least_cost", "most_cost")))
    return f"{what}, at {costs}, on {counted(row['links'], 'link')}"


def _offers(names: tuple[str, ...], offers: Iterable[tuple[Any, ...]]) -> list[dict[str, Any]]:
    """Each offer has the values of these names, and then its cost."""
    costs: dict[tuple[Any, ...], list[float]] = {}
    for offer in offers:
        costs.setdefault(offer[:-1], []).append(offer[-1])
    return [
        dict(zip(names, key, strict=True)) | {"links": len(each), "least_cost": min(each), "most_cost": max(each)}
        for key, each in costs.items()
    ]
