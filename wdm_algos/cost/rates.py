"""What it costs to use each link, by the network's prices."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array, Network, Options
from wdm_algos.model.fibers import equip, fiber_counts, link_channels
from wdm_algos.model.prices import Prices
from wdm_algos.optics.spans import span_counts

# What the items of each band end in, in the order of `BANDS`.
BAND_SUFFIXES = ("", "_l")
DEGREES = 2  # of one band on one fiber pair
PORTS = 2  # of one leg of a client


class Rates(NamedTuple):
    """By link. The systems of its fibers come on top of these."""

    fiber: Array  # for each fiber pair that carries a channel
    band: Array  # [band, link]: for each fiber pair on which the band is lit, its amplifiers and ROADM degrees
    setup: Array  # once, if it carries a channel
    channel: Array
    converter: float  # of a service without a mode


def amplifier_counts(network: Network, options: Options) -> Array:
    """In line, for one band on one fiber pair of each link."""
    stated = np.array([len(link.spans) for link in network.links], np.int64)
    return np.where(stated, stated, span_counts(np.nan_to_num(network.link_km), options.span_km)) - 1


def rates_of(network: Network, options: Options) -> Rates:
    prices, links, amplifiers = network.prices or Prices(), network.links, amplifier_counts(network, options)
    bands = [
        amplifiers * prices.cost(f"amplifier{end}") + DEGREES * prices.cost(f"degree{end}") for end in BAND_SUFFIXES
    ]
    return Rates(
        np.nan_to_num(network.link_km) * prices.cost("fiber_km"),
        np.array(bands, np.float64),
        np.array([link.setup_cost for link in links], np.float64),
        np.array([link.channel_cost for link in links], np.float64),
        prices.cost("converter"),
    )


def slot_prices(network: Network, unpriced: Network, options: Options) -> Array:
    """By link: what one slot of a full fiber costs. `unpriced` is the network of `Job.unpriced`."""
    rates, equipped = rates_of(network, options), equip(unpriced, options)
    sizes = np.maximum(link_channels(equipped) / fiber_counts(equipped), 1)
    systems = [min((each.cost / each.wavelengths for each in link.systems), default=0) for link in network.links]
    bands = rates.band[: 1 + network.offers_l_band].sum(axis=0)
    return np.asarray((rates.fiber + bands) / sizes + systems + rates.channel)
