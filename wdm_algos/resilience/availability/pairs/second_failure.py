"""How an earlier failure changes what a risk takes down.

A *hit* is a service with a second risk that cuts one of its paths. The matrices here have a column for each first risk.
"""

from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array, Ragged
from wdm_algos.resilience.availability.matrices import Matrix, entries_at, matrix, matrix_of_entries, rows_of
from wdm_algos.resilience.availability.pairs.first_failure import FirstFailures
from wdm_algos.resilience.availability.pairs.stakes import VALUE

ALREADY_LOST = 64  # more than twice the most legs of a client


class Corrections(NamedTuple):
    """A row for each stake that a second risk touches."""

    change: Matrix  # +1 where only the pair loses it, and -1 where the two risks alone count it once too often
    second: Array  # the place of the row's risk among those asked for, in ascending order
    measures: Array  # [measure, row]

    def summed(self, measure: int, risks: int) -> Matrix:
        """[second, first]: what to add to the sum of the losses of the two risks alone."""
        rows = np.flatnonzero(self.measures[measure])
        by_risk = Ragged.from_sizes(np.bincount(self.second[rows], minlength=risks), rows)
        return matrix(by_risk, len(self.second), self.measures[measure, rows]) @ self.change


class SecondFailures:
    def __init__(self, first: FirstFailures) -> None:
        self.first, self.cuts_backup = first, first.fatal + first.backup
        self.services_hit = [rows_of(table.T.tocsr()) for table in (first.working, first.backup, first.fatal)]
        own, stakes = np.diff((first.working + self.cuts_backup).indptr), np.diff(first.stakes.riders.indptr)
        steps = own + first.stakes.riders @ np.diff(first.stakes_lost.indptr).astype(np.float64)
        # For each risk, about what its corrections take.
        self.steps = (steps + first.rival_steps * stakes) @ first.working + steps @ self.cuts_backup

    def corrections(self, risks: Array) -> Corrections:
        """For these as second failures."""
        first, stakes = self.first, self.first.stakes
        on_working, on_backup, fatal = hits = [services.take(risks) for services in self.services_hit]
        service = np.concatenate([each.items for each in hits])
        second = np.concatenate([each.item_rows for each in hits]).astype(np.int64)
        lost_alone = entries_at(first.lost, service, risks[second])
        # A service whose backup is cut is lost if it was up on that. Nothing changes for one that is lost anyway.
        parts = self._on_working(risks, on_working), first.working[on_backup.items]
        change = _stacked(*parts, len(fatal.items))

        riders, count = rows_of(stakes.riders[service]), stakes.riders.shape[1]
        keys, row = np.unique(second[riders.item_rows] * count + riders.items, return_inverse=True)
        second, stake = np.divmod(keys, count)
        legs = matrix_of_entries(row, riders.item_rows, (len(keys), len(service))).astype(np.int8)
        change = legs @ change + first.stakes_lost[stake] * np.int8(ALREADY_LOST)
        legs_lost = np.repeat(legs @ lost_alone.astype(np.int8), np.diff(change.indptr))
        is_lost_now = (legs_lost + change.data > 0) & (change.data < ALREADY_LOST // 2)
        change.data = is_lost_now.astype(np.float64) - (legs_lost > 0)
        return Corrections(change, second, stakes.measures[:, stake])

    def _on_working(self, risks: Array, hits: Ragged) -> Matrix:
        """By hit: +1 where the service is lost though the second risk alone spares it, and -1 for the reverse."""
        first, service = self.first, hits.items
        held = first.rivals.spared_by(service, risks[hits.item_rows], self.cuts_backup) @ first.switched
        # One that the first failure cut is on its backup already, or is lost already.
        denied = ((held + first.backup[service]) > first.working[service]).astype(np.int8)
        contested = np.flatnonzero(first.contestants.sizes[risks]).tolist()
        if not contested:
            return denied
        entries = []
        for place in contested:
            rows = hits.start[place] + np.searchsorted(hits.row(place), first.contestants.row(risks[place]))
            row, column, values = self._contest(risks[place], denied[rows])
            entries.append((rows[row], column, values))
        row, column, values = map(np.concatenate, zip(*entries, strict=True))
        return denied + matrix_of_entries(row, column, denied.shape, values)

    def _contest(self, risk: int, denied: Matrix) -> tuple[Array, Array, Array]:
        """Settle this risk's contest after each first failure that bears on it, and return what to add to `denied`."""
        first, stakes, services = self.first, self.first.stakes, self.first.contestants.row(risk)
        cut, value_gone = first.working[services], None
        columns = [denied.indices, cut.indices, first.fatal[services].indices]
        if stakes.riders.shape[1] > stakes.riders.shape[0]:
            # A client that the first failure took down on another leg no longer counts for precedence.
            value_gone = stakes.riders[services].multiply(stakes.measures[VALUE]).tocsr() @ first.stakes_lost
            columns.append(value_gone.indices)
        cases = np.unique(np.concatenate(columns))
        is_denied, was_cut = denied[:, cases].toarray(), (cut + first.fatal[services])[:, cases].toarray()
        value = first.value[services, None]
        if value_gone is not None:
            value = value - value_gone[:, cases].toarray() * ~was_cut
        is_lost = ~was_cut & ~first.contest(risk, ~was_cut & (is_denied == 0), value)
        lost_alone = entries_at(first.lost, services, np.full(len(services), risk))
        change = is_lost.astype(np.int8) - lost_alone[:, None] - is_denied
        row, case = np.nonzero(change)
        return row, cases[case], change[row, case]


def _stacked(upper: Matrix, lower: Matrix, empty_rows: int) -> Matrix:
    rows = rows_of(upper).plus(rows_of(lower)).plus(Ragged.empty(empty_rows))
    return matrix(rows, upper.shape[1], np.append(upper.data, lower.data))
