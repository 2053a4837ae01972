"""A sum of prices is a multiple of whatever they are all multiples of."""

import math

import numpy as np

from wdm_algos.model import Array
from wdm_algos.model.bill import tidy_cost


def grain_of(prices: Array) -> float:
    """The largest amount of which every price is a whole multiple, or 0 if there is none to speak of."""
    if not prices.any():
        return 0.0
    digit = 10.0 ** (math.floor(math.log10(prices.max())) - 7)
    whole = np.rint(prices / digit)
    is_exact = np.allclose(whole * digit, prices, rtol=1e-13, atol=0)
    return float(np.gcd.reduce(whole.astype(np.int64))) * digit if is_exact else 0.0


def rounded_up(bound: float, grain: float) -> float:
    return tidy_cost(math.ceil(bound / grain * (1 - 1e-9) - 1e-6) * grain if grain else bound)
