"""Which services to light on an overloaded network, where there is no time for column generation."""

import numpy as np
from scipy.sparse import csr_array

from wdm_algos.model import Array
from wdm_algos.modes.room import taken_in_turn

PRICE_ROUNDS, PRICE_STEP = 60, 0.3


def best_that_fit(gbps: Array, usage: csr_array, free: Array) -> Array:
    """The services are taken while they fit, first those with most Gb/s for the price of what they take.

    `usage` is `[service, resource]`. The prices come from multiplicative steps towards a load that just fits.
    """
    limited = np.flatnonzero(np.isfinite(free))
    usage, left = csr_array(usage[:, limited]), free[limited].astype(float)
    price = np.full(len(left), gbps.sum() / max(usage.sum(), 1e-9))
    for done in range(PRICE_ROUNDS):
        load = (gbps > usage @ price) @ usage
        price *= np.exp(PRICE_STEP * (1 - done / PRICE_ROUNDS) * np.clip(load / np.maximum(left, 1) - 1, -1, 1))
    order = np.argsort(usage @ price / np.maximum(gbps, 1e-9), kind="stable")
    return np.sort(order[taken_in_turn(usage, order, left)])
