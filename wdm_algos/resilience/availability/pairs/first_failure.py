"""What each risk does when it fails alone."""

import numpy as np

from wdm_algos.model import Array, Plan, Ragged
from wdm_algos.model.risks import covering_flag, risk_count
from wdm_algos.resilience.availability.exposure import Exposure
from wdm_algos.resilience.availability.matrices import Matrix, batches, matrix, matrix_of_entries, rows_of
from wdm_algos.resilience.availability.pairs.stakes import VALUE, Stakes
from wdm_algos.resilience.availability.rivals import Rivals


class FirstFailures:
    """The matrices have a row for each service, or each stake, and a column for each risk.

    Rivals whose `disjoint` does not cover nodes or groups can be cut by the same risk. They are its *contestants*.
    """

    def __init__(self, plan: Plan, exposure: Exposure, rivals: Rivals, stakes: Stakes) -> None:
        self.plan, self.rivals, self.stakes = plan, rivals, stakes
        self.fatal, self.working, self.backup = (matrix(rows, risk_count(plan.network)) for rows in exposure[:3])
        self.value = stakes.riders @ stakes.measures[VALUE]  # of all that rides each service
        self.contestants, self.rival_steps = self._contestants(exposure)
        turned_away = self._turned_away()
        self.switched, self.lost = self.working > turned_away, self.fatal + turned_away
        self.stakes_lost = (stakes.riders.T @ self.lost).tocsr()
        self.losses = stakes.measures @ self.stakes_lost  # [measure, risk]

    def _contestants(self, exposure: Exposure) -> tuple[Ragged, Array]:
        """Those of each risk in ascending order, and for each service the steps that list its rivals' risks."""
        rivals, sizes = self.rivals, exposure.working.sizes
        services, steps = np.flatnonzero(rivals.meetings), rivals.meetings.copy()
        service, risk = [services[:0]], [services[:0]]
        for batch in batches(services, (steps + rivals.summed_by_channel(sizes))[services]):
            own = rivals.of_services(batch)
            steps[batch] += own @ sizes
            contested = rows_of(self.working[batch].multiply(own @ self.working))
            service.append(batch[contested.item_rows])
            risk.append(contested.items)
        return Ragged.from_pairs(np.concatenate(risk), np.concatenate(service), self.working.shape[1]), steps

    def _turned_away(self) -> Matrix:
        contestants, loses = self.contestants, np.zeros(len(self.contestants.items), bool)
        for risk in np.flatnonzero(contestants.sizes).tolist():
            services = contestants.row(risk)
            wins = self.contest(risk, np.ones((len(services), 1), bool), self.value[services, None])
            loses[contestants.start[risk] : contestants.start[risk + 1]] = ~wins[:, 0]
        return matrix_of_entries(contestants.items[loses], contestants.item_rows[loses], self.working.shape)

    def contest(self, risk: int, claims: Array, value: Array) -> Array:
        """Which contestants of this risk get their backups, in several cases at once.

        The arrays are [contestant, case], and `value` may have one column for all. Those go first whose `disjoint`
        covers the risk, then those of higher value, and then those of lower number.
        """
        services, network = self.contestants.row(risk), self.plan.network
        rivals = rows_of(self.rivals.of_services(services)[:, services])
        flag = covering_flag(network, risk)
        uncovered = self.plan.services.disjoint[services] & flag != flag
        orders = np.lexsort((-self.stakes.rounded(value), np.broadcast_to(uncovered[:, None], value.shape)), axis=0)
        cases_by_order: dict[bytes, list[int]] = {}
        for case, order in enumerate(orders.T):
            cases_by_order.setdefault(order.tobytes(), []).append(case)
        if len(cases_by_order) == 1:
            return _in_turn(orders[:, 0], rivals, claims)
        wins = np.zeros_like(claims)
        for cases in cases_by_order.values():
            wins[:, cases] = _in_turn(orders[:, cases[0]], rivals, claims[:, cases])
        return wins


def _in_turn(order: Array, rivals: Ragged, claims: Array) -> Array:
    """A service takes all of its backup or none, so one that is turned away stands in nobody's way."""
    wins = np.zeros(claims.shape, bool)
    for contestant in order.tolist():
        wins[contestant] = claims[contestant] & ~wins[rivals.row(contestant)].any(axis=0)
    return wins
