"""Where clients may change services on the way."""

from wdm_algos.cost.rates import PORTS
from wdm_algos.grooming.pairs import Market
from wdm_algos.grooming.spare_room import SpareRoom


def hubs_bound(market: Market, spare: SpareRoom) -> float:
    """On the transceivers of the new carriers and the ports of the waiting clients."""
    prices = market.quotes.job.network.prices
    return PORTS * len(market.circuits.waiting) * prices.cost("client_port") if prices else 0.0
