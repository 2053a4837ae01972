"""Two services are *rivals* if their backups have a channel in common."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wdm_algos.model import Array, Plan, Ragged
from wdm_algos.model.ragged import spans
from wdm_algos.resilience.availability.matrices import Matrix, entries_at, matrix, only, rows_of
from wdm_algos.resilience.availability.series import summed


@dataclass(frozen=True, eq=False)
class Rivals:
    """Only the channels are kept, because the pairs of rivals can be far more than the hops."""

    channels: Ragged  # by service: the channels that it shares with another
    sharers: Array  # by channel: how many services have it

    @classmethod
    def of(cls, plan: Plan) -> "Rivals":
        hops = np.flatnonzero(plan.hop_shared)
        fiber = plan.hop_lane[hops].astype(np.int64) * (int(plan.fiber.max(initial=0)) + 1) + plan.fiber[hops]
        lowest = fiber * (plan.wavelengths_used + 1) + plan.wavelength[hops]
        # Of two blocks that overlap, one holds the lowest slot of the other. So only those slots count as channels.
        slots, first = np.unique(lowest, return_inverse=True)
        counts = np.searchsorted(slots, lowest + plan.hop_slots[hops]) - first
        channel, service = spans(first, counts), np.repeat(plan.hop_path[hops] >> 1, counts)
        sharers = np.bincount(channel)
        is_shared = sharers[channel] > 1
        sizes = np.bincount(service[is_shared], minlength=len(plan.services))
        return cls(Ragged.from_sizes(sizes, channel[is_shared]), sharers)

    @cached_property
    def meetings(self) -> Array:
        """For each service, the steps that it takes to list its rivals. It is 0 without any."""
        return summed(self.channels, self.sharers)

    def summed_by_channel(self, values: Array) -> Array:
        """For each service, the sum of its rivals' values. A rival counts once for each channel in common."""
        own = values[self.channels.item_rows]
        others = np.bincount(self.channels.items, own)[self.channels.items] - own
        return np.bincount(self.channels.item_rows, others, len(values))

    def of_services(self, services: Array) -> Matrix:
        """A row for each of these services, which is true at its rivals."""
        channels, users = self._incidence
        found = channels[services] @ users
        return only(found, found.indices != np.repeat(services, np.diff(found.indptr)))

    def spared_by(self, services: Array, risks: Array, cuts_backup: Matrix) -> Matrix:
        """The same, without the rivals whose backup is cut by the risk of that row."""
        distinct, row = np.unique(services, return_inverse=True)
        found = self.of_services(distinct)[row]
        return only(found, ~entries_at(cuts_backup, found.indices, risks[rows_of(found).item_rows]))

    @cached_property
    def _incidence(self) -> tuple[Matrix, Matrix]:
        channels = matrix(self.channels, len(self.sharers))
        return channels, channels.T.tocsr()
