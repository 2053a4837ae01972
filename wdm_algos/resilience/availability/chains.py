"""Clients that ride the same services are up and down together, so each such *chain* of services is worked out once."""

import numpy as np

from wdm_algos.model import Array, Ragged


def distinct_chains(rides: Ragged) -> tuple[Ragged, Array]:
    """The distinct rows, whatever the order within each, and which of them each row is."""
    chains, chain, sizes = Ragged.empty(0), np.zeros(len(rides.start) - 1, np.int64), rides.sizes
    for size in np.unique(sizes).tolist():
        rows = np.flatnonzero(sizes == size)
        table = np.sort(rides.take(rows).items.reshape(len(rows), size), axis=1)
        number = np.zeros(len(rows), np.int64)
        for column in table.T:
            number = np.unique(number << 32 | column, return_inverse=True)[1]
        distinct = table[np.unique(number, return_index=True)[1]]
        chain[rows] = len(chains.start) - 1 + number
        chains = chains.plus(Ragged.from_sizes(np.full(len(distinct), size), distinct.ravel()))
    return chains, chain
