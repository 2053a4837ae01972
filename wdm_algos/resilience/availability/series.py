"""The closed forms. *Downtime* here is a share of the time.

The *hazard* of a risk is -log(1 - its unavailability). Hazards add up over independent risks, and unlike products of
availabilities their sums lose no digits when the risks are rare.
"""

import numpy as np

from wdm_algos.model import Array, Ragged, Status
from wdm_algos.model.availability import Enclosure
from wdm_algos.resilience.availability.exposure import Exposure

ALWAYS_DOWN = 40.0  # a finite hazard, so that it can be subtracted again, whose downtime rounds to 1


def hazard_of(unavailability: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.minimum(-np.log1p(-np.nan_to_num(unavailability)), ALWAYS_DOWN)


def summed(rows: Ragged, values: Array) -> Array:
    """For each row, the sum of the values of its items."""
    return np.bincount(rows.item_rows, values[rows.items], len(rows.start) - 1).astype(np.float64)


def downtime(hazard: Array) -> Array:
    """That of risks in series, from the sum of their hazards."""
    return -np.expm1(-hazard)


def in_series(hazard: Array, other_downtime: Array) -> Array:
    """The downtime of some risks in series with something that does not depend on them."""
    return downtime(hazard) + np.exp(-hazard) * other_downtime


def protected_downtime(exposure: Exposure, hazard: Array) -> Array:
    """That of each service if its backup is always free. It is exact for all but shared backups."""
    both_cut = downtime(summed(exposure.working, hazard)) * downtime(summed(exposure.backup, hazard))
    return in_series(summed(exposure.fatal, hazard), both_cut)


def enclosure(least_downtime: Array, most_downtime: Array, status: Array) -> Enclosure:
    low, high = (
        np.where(status == Status.BLOCKED, np.nan, 1 - share.clip(0, 1)) for share in (most_downtime, least_downtime)
    )
    return Enclosure(low, high)
