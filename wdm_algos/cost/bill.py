"""The whole cost of a plan, by item, part and place, and how much of it is still to be bought."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from wdm_algos.cost.articles import articles, part_name
from wdm_algos.cost.rates import BAND_SUFFIXES, DEGREES, amplifier_counts
from wdm_algos.cost.total import LitLine, lit_line, whole_cost
from wdm_algos.model import Array, Plan
from wdm_algos.model.bands import BANDS
from wdm_algos.model.bill import tidy_cost, tidy_costs
from wdm_algos.model.client_usage import node_ports
from wdm_algos.model.kept import staying_lightpaths
from wdm_algos.model.prices import Price, Prices

# In the order of a bill.
ITEMS = (
    *("transceiver", "client_port", "converter", "degree", "degree_l", "amplifier", "amplifier_l"),
    *("fiber_km", "system", "setup", "channel"),
)
NOWHERE = -1


class Bill(NamedTuple):
    """One entry for each part at each place, which is a node or a link. An item without a price is listed at 0."""

    item: Array  # index into `ITEMS`
    part: Array  # of texts, empty where the item has no part
    node: Array  # or `NOWHERE`
    link: Array  # likewise
    quantity: Array
    new: Array  # how much of the quantity is to be bought
    unit_cost: Array
    watts: Array  # of the whole quantity, or NaN

    @property
    def cost(self) -> Array:
        return tidy_costs(self.quantity * self.unit_cost)

    @property
    def new_cost(self) -> Array:
        return tidy_costs(self.new * self.unit_cost)

    def take(self, rows: Array) -> "Bill":
        return Bill(*(column[rows] for column in self))


# Each file of a plan asks again.
_bills: WeakKeyDictionary[Plan, Bill] = WeakKeyDictionary()


def bill_of(plan: Plan) -> Bill:
    """It adds up to `whole_cost`, and so has only transceivers where the network has no prices."""
    if plan not in _bills:
        parts = [_transceivers(plan) if plan.services.modes else _rows("transceiver", np.zeros(0), 0, Price(0))]
        if (prices := plan.network.prices) is not None:
            parts += [*_listed_items(plan, prices), _systems(plan)]
        _bills[plan] = _merged(Bill(*map(np.concatenate, zip(*parts, strict=True))))
    return _bills[plan]


def cost_to_buy(plan: Plan) -> float:
    """The whole cost, less what kept services and clients have, and the systems and transceivers that are owned."""
    bill = bill_of(plan)
    return whole_cost(plan) if (bill.new == bill.quantity).all() else tidy_cost(bill.new_cost.sum())


def place_costs(plan: Plan) -> tuple[Array, Array]:
    """For each node, and for each link. Together they are the whole cost."""
    bill, network = bill_of(plan), plan.network
    at_nodes, on_links = (
        tidy_costs(np.bincount(place + 1, bill.cost, len(places) + 1)[1:])
        for place, places in ((bill.node, network.nodes), (bill.link, network.links))
    )
    return at_nodes, on_links


def _rows(item: str, quantity: Array, had: Any, price: Price | None, at_nodes: bool = False, **others: Any) -> Bill:
    """`quantity` is by link, or else by node. `others` replace columns."""
    price, place = price or Price(0.0), np.arange(len(quantity))
    columns = {
        "item": ITEMS.index(item),
        "part": np.array(price.part or "", object),
        "node": place if at_nodes else NOWHERE,
        "link": NOWHERE if at_nodes else place,
        "quantity": quantity.astype(np.float64),
        "new": np.maximum(quantity - had, 0.0),
        "unit_cost": float(price.cost),
        "watts": quantity * (np.nan if price.watts is None else float(price.watts)),
    }
    return Bill(*(np.broadcast_to(column, len(quantity)) for column in (columns | others).values()))


def _transceivers(plan: Plan) -> Bill:
    held, modes = articles(plan), plan.services.modes
    count = held.at_ends + held.in_regenerators
    names = np.array([[part_name(mode, band) for band in range(len(BANDS))] for mode in modes], object)
    cost, watts = np.array([(mode.cost, mode.watts) for mode in modes], np.float64)[held.mode].T
    others = {"node": held.node, "part": names[held.mode, held.band], "unit_cost": cost, "watts": count * watts}
    return _rows("transceiver", count, count - held.new, None, at_nodes=True, **others)


def _listed_items(plan: Plan, prices: Prices) -> Iterator[Bill]:
    """Those of the price list, and of the links' own fields."""
    network, nodes, stays = plan.network, len(plan.network.nodes), staying_lightpaths(plan)[plan.hop_path]
    lit, had = lit_line(plan), _line_there(plan, stays)
    converters, priced = plan.converters, ~plan.services.has_mode[plan.converters.service]
    stay = priced & stays[converters.before] & stays[converters.after]
    now, before = (np.bincount(converters.node[which], minlength=nodes) for which in (priced, stay))
    yield _rows("converter", now, before, prices.of("converter"), at_nodes=True)
    if plan.clients is not None:
        now, before = node_ports(plan), node_ports(plan, plan.clients.is_kept_client)
        yield _rows("client_port", now, before, prices.of("client_port"), at_nodes=True)
    amplifiers = amplifier_counts(network, plan.options)
    for end, pairs, old in zip(BAND_SUFFIXES, lit.bands, had.bands, strict=True):
        now, before = (np.bincount(network.arc_tail, np.repeat(each, DEGREES), nodes) for each in (pairs, old))
        yield _rows(f"degree{end}", now, before, prices.of(f"degree{end}"), at_nodes=True)
        yield _rows(f"amplifier{end}", pairs * amplifiers, old * amplifiers, prices.of(f"amplifier{end}"))
    km = np.nan_to_num(network.link_km)
    yield _rows("fiber_km", lit.fibers * km, had.fibers * km, prices.of("fiber_km"))
    yield from _link_fields(plan, lit, had)


def _line_there(plan: Plan, stays: Array) -> LitLine:
    """What the hops that stay light, or what was lit before others left."""
    kept, before = lit_line(plan, stays), [link.lit_before for link in plan.network.links]
    bands = np.array([[sum(band.name in each for each in own) for own in before] for band in BANDS], np.int64)
    fibers = np.fromiter(map(len, before), np.int64)
    return LitLine(np.maximum(kept.fibers, fibers), np.maximum(kept.bands, bands), kept.channels)


def _link_fields(plan: Plan, lit: LitLine, had: LitLine) -> Iterator[Bill]:
    for item, now, before in (("setup", lit.fibers > 0, had.fibers > 0), ("channel", lit.channels, had.channels)):
        cost = np.array([getattr(link, f"{item}_cost") for link in plan.network.links], np.float64)
        yield _rows(item, np.where(cost > 0, now, 0), before.astype(np.int64), None, unit_cost=cost)


def _systems(plan: Plan) -> Bill:
    counts = Counter(
        (at, system, fiber < link.owned_fibers)
        for at, link in enumerate(plan.network.links)
        for fiber, system in enumerate(link.fiber_systems)
        if system
    )
    numbers = [(at, count, owned, system.cost, system.watts) for (at, system, owned), count in counts.items()]
    link, count, owned, cost, watts = np.array(numbers, np.float64).reshape(-1, 5).T
    part = np.array([system.part or system.name for _, system, _ in counts], object)
    others = {"link": link.astype(np.int64), "part": part, "unit_cost": cost, "watts": count * watts}
    return _rows("system", count, count * owned, None, at_nodes=False, **others)


def _merged(bill: Bill) -> Bill:
    """One entry for each item, part, place and price, in that order, and none for a quantity of 0."""
    bill = bill.take(bill.quantity > 0)
    rank = {name: at for at, name in enumerate(sorted(set(bill.part)))}
    part = np.fromiter(map(rank.get, bill.part), np.int64, len(bill.part))
    keys = np.array([bill.unit_cost, bill.link, bill.node, part, bill.item])
    order = np.lexsort(keys)
    first = np.flatnonzero(np.diff(keys[:, order], prepend=np.nan).any(axis=0))
    sums = {name: np.add.reduceat(getattr(bill, name)[order], first) for name in ("quantity", "new", "watts")}
    return bill.take(order[first])._replace(**{name: tidy_costs(values) for name, values in sums.items()})
