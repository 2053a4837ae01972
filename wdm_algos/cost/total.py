"""What a plan lights on each link, and the sum that `--minimize cost` makes small."""

from typing import NamedTuple

import numpy as np

from wdm_algos.cost.rates import PORTS, rates_of
from wdm_algos.model import Array, Plan
from wdm_algos.model.bands import BANDS, band_of
from wdm_algos.model.bill import plan_cost, tidy_cost
from wdm_algos.model.usage import channels_in_use


class LitLine(NamedTuple):
    """By link."""

    fibers: Array  # the fiber pairs that carry a channel
    bands: Array  # [band, link]: the fiber pairs on which that band does
    channels: Array


def lit_line(plan: Plan, counted: Array | None = None) -> LitLine:
    """What the `counted` hops light, or else all."""
    link, band = plan.paths.items >> 1, band_of(plan.network, plan.options, plan.wavelength, plan.hop_slots)
    links, stride = len(plan.network.links), int(plan.fiber.max(initial=0)) + 1
    fiber, channels = link.astype(np.int64) * stride + plan.fiber, channels_in_use(plan, counted)
    if counted is not None:
        fiber, band = fiber[counted], band[counted]

    def count(fibers: Array) -> Array:
        return np.bincount(np.unique(fibers) // stride, minlength=links)

    return LitLine(count(fiber), np.array([count(fiber[band == own]) for own in range(len(BANDS))]), channels)


def link_costs(plan: Plan) -> Array:
    """With the ROADM degrees at both ends. A system is paid for whether it carries a channel or not."""
    rates, lit = rates_of(plan.network, plan.options), lit_line(plan)
    systems = [link.systems_cost for link in plan.network.links]
    line = lit.fibers * rates.fiber + (lit.bands * rates.band).sum(axis=0) + (lit.fibers > 0) * rates.setup
    return line + lit.channels * rates.channel + systems


def has_cost(plan: Plan) -> bool:
    return plan.network.prices is not None or bool(plan.services.modes)


def whole_cost(plan: Plan) -> float:
    """Without prices, that of the transceivers alone."""
    transceivers = plan_cost(plan) if plan.services.modes else 0.0
    if (prices := plan.network.prices) is None:
        return transceivers
    converters = np.count_nonzero(~plan.services.has_mode[plan.converters.service])
    ports = PORTS * len(plan.legs.client) * prices.cost("client_port")
    return tidy_cost(transceivers + link_costs(plan).sum() + converters * prices.cost("converter") + ports)
