"""Zero-half cuts (Caprara and Fischetti, 1996): half the sum of some rows over whole numbers, rounded up.

Three cut-sets give the inequality of a 3-partition in this way, and more of them those of finer partitions. The sums
come from Gaussian elimination modulo 2, as in Koster, Zymolka and Kutschka (2009).
"""

import numpy as np
from scipy.sparse import csr_array

from wdm_algos.cost.bound.program import Rows, deepest
from wdm_algos.model import Array

MOST_ROWS, MOST_SLACK, SUMS_IN_A_STEP = 600, 0.5, 8
# The rounding gains 1, before the halving. The rows' slacks and the odd variables' values are lost against that.
MOST_LOSS = 0.95


def zero_half_cuts(rows: Rows, values: Array, most: int) -> tuple[Rows, float]:
    """From rows over variables that are whole and not negative. Also the seconds that it takes."""
    entries = rows.entries.copy()
    entries.data, least = np.ceil(entries.data - 1e-12), np.ceil(rows.least - 1e-9)
    slack = entries @ values - least
    chosen = np.argsort(slack, kind="stable")[: min(np.count_nonzero(slack < MOST_SLACK), MOST_ROWS)]
    entries, least, slack = entries[chosen], least[chosen], np.maximum(slack[chosen], 0)
    used = np.intersect1d(entries.indices, np.flatnonzero(values > 1e-6))
    used = used[np.argsort(-values[used], kind="stable")]
    # Each row of the table is a sum: where it is odd, which rows it has, and whether its right side is odd.
    table = np.hstack([entries[:, used].toarray() % 2 > 0, np.eye(len(least), dtype=bool), least[:, None] % 2 > 0])
    loss, is_free = np.concatenate([values[used], slack, [0]]), np.ones(len(least), bool)
    sums, cells = [np.zeros((0, len(least)), bool)], 0
    for column in range(len(used)):
        odd = np.flatnonzero(table[:, column])
        if is_free[odd].any():
            pivot = odd[is_free[odd].argmax()]
            others, is_free[pivot] = odd[odd != pivot], False
            table[others] ^= table[pivot]
            changed = table[others[table[others, -1]]]
            lost = np.einsum("ij,j->i", changed, loss)
            best = np.argsort(lost, kind="stable")[:SUMS_IN_A_STEP]
            sums.append(changed[best[lost[best] < MOST_LOSS], len(used) : -1])
            cells += changed.size
    weights = csr_array(np.vstack(sums)).astype(float)
    cuts, needed = weights @ entries, np.ceil(weights @ least / 2)
    cuts.data = np.ceil(cuts.data / 2)
    cuts.eliminate_zeros()
    best = deepest(Rows(cuts, needed), values, most)
    return Rows(cuts[best], needed[best]), 2e-3 + 4e-5 * len(sums) + 3e-9 * (cells + 10 * cuts.nnz)
