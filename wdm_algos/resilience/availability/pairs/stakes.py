"""What is lost with each service, and with each chain of several."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model import PROTECTION, Array, Plan, Ragged
from wdm_algos.model.traffic import traffic_of
from wdm_algos.resilience.availability.chains import distinct_chains
from wdm_algos.resilience.availability.matrices import Matrix, matrix

VALUE = 0  # the first of the measures, which are those of `WorstPairs`
DIGITS = 13  # of the whole value. Sums that differ only beyond those are equal.


class Stakes(NamedTuple):
    """A *stake* is lost with any service that it rides. The first are the services themselves, and then come chains."""

    riders: Matrix  # [service, stake]
    measures: Array  # [measure, stake]: its value, services, protected services and clients

    def rounded(self, value: Array) -> Array:
        """Without the noise that sums of fractions gather, which would decide ties."""
        size = np.log10(max(self.measures[VALUE].sum(), 1e-200))
        return np.round(value, DIGITS - int(np.ceil(size))) + 0.0


def stakes_of(plan: Plan) -> Stakes:
    traffic, count = traffic_of(plan), len(plan.services)
    themselves = Ragged.from_sizes(np.ones(count, np.int64), np.arange(count))
    chains, chain = distinct_chains(themselves.plus(traffic.rides))
    stake, stakes = chain[count:], len(chains.sizes)
    measures = [
        np.bincount(stake, traffic.value, stakes),
        np.arange(stakes) < count,
        np.bincount(np.flatnonzero(plan.paths.sizes[PROTECTION::2]), minlength=stakes),
        np.bincount(stake[len(traffic.service) :], minlength=stakes),
    ]
    return Stakes(matrix(chains, count).T.tocsr(), np.array(measures, np.float64))
