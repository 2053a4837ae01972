"""Keep the worst pairs as batches of second failures come in, without ever listing all pairs."""

from collections.abc import Callable

import numpy as np

from wdm_algos.model import Array, Ragged
from wdm_algos.model.availability import WorstPairs
from wdm_algos.model.ragged import spans
from wdm_algos.resilience.availability.matrices import entries_at, matrix, matrix_of_entries, rows_of
from wdm_algos.resilience.availability.pairs.second_failure import Corrections
from wdm_algos.resilience.availability.pairs.stakes import VALUE

STEPS_FOR_A_PAIR = 4  # a pair takes as much memory as so many steps of the corrections


def no_pairs() -> WorstPairs:
    counts, amounts = np.zeros(0, np.int64), np.zeros(0)
    return WorstPairs(counts, counts, amounts, counts, counts, counts, amounts)


class Ranking:
    """It holds both orders of a pair until the end, and so twice as many rows as it returns."""

    def __init__(
        self, risks: Array, losses: Array, unavailability: Array, rounded: Callable[[Array], Array], most: int
    ) -> None:
        """`losses` is [measure, risk], for each risk alone."""
        self.losses, self.unavailability, self.rounded, self.most = losses, unavailability, rounded, most
        # `add` must get the second failures in this order.
        self.risks = risks[_worst_first(rounded(losses[VALUE, risks]), unavailability[risks])]
        self.steps = np.zeros(len(unavailability))  # for each risk, about what `add` takes besides its corrections
        self.steps[self.risks] = STEPS_FOR_A_PAIR * np.minimum(2 * most / np.arange(1, len(risks) + 1) + 1, len(risks))
        self._found, self._least = [no_pairs()], (-np.inf, -np.inf)
        self._seconds = self._corrected = 0

    def add(self, risks: Array, corrections: Corrections) -> None:
        correction, alone = corrections.summed(VALUE, len(risks)), self.losses[VALUE]
        corrected = rows_of(correction)
        place, first = corrected.item_rows, corrected.items
        value = alone[first] + np.repeat(alone[risks], corrected.sizes) + correction.data
        leading = self._leading(risks, corrected.sizes)
        if len(leading.items):
            plain = rows_of(matrix(leading, len(alone)) > matrix(corrected, len(alone)))
            place, first = np.append(place, plain.item_rows), np.append(first, plain.items)
            value = np.append(value, alone[plain.items] + alone[risks[plain.item_rows]])
        value = self.rounded(value)
        chosen = np.flatnonzero(value >= self._least[0])
        chosen = chosen[first[chosen] != risks[place[chosen]]]
        probability = self.unavailability[first[chosen]] * self.unavailability[risks[place[chosen]]]
        matters = (value[chosen] > self._least[0]) | (np.nan_to_num(probability) > self._least[1])
        if not matters.any():
            return
        place, first, value = (column[chosen[matters]] for column in (place, first, value))
        services, protected, clients = (
            self._count(measure, corrections, risks, place, first) for measure in range(VALUE + 1, len(self.losses))
        )
        self._found.append(WorstPairs(first, risks[place], value, services, protected, clients, probability[matters]))
        if sum(len(pairs.first) for pairs in self._found) > 3 * self.most:
            self._prune()

    def _count(self, measure: int, corrections: Corrections, risks: Array, place: Array, first: Array) -> Array:
        # Sorting and searching only the wanted entries is much quicker.
        wanted = matrix_of_entries(place, first, (len(risks), len(self.unavailability)))
        correction = corrections.summed(measure, len(risks)).multiply(wanted)
        correction.sort_indices()
        alone = self.losses[measure, first] + self.losses[measure, risks[place]]
        return (alone + entries_at(correction, place, first)).astype(np.int64)

    def _leading(self, risks: Array, corrected: Array) -> Ragged:
        """For each of these second failures, the first ones that may be among the worst without any correction.

        Such a pair is no worse than any other uncorrected one whose two risks both come no later in `risks`. So it is
        needed only while that rectangle, less the corrected pairs and those of a risk with itself, is small.
        """
        rows = self._seconds + np.arange(1, len(corrected) + 1)
        exceptions = self._corrected + np.cumsum(corrected, dtype=np.int64)
        self._seconds, self._corrected = int(rows[-1]), int(exceptions[-1])
        sizes = np.minimum((2 * self.most + exceptions) // rows + 2, len(self.risks))
        alone = self.losses[VALUE]
        sizes *= self.rounded(alone[risks] + alone[self.risks[0]]) >= self._least[0]
        return Ragged.from_sizes(sizes, self.risks[spans(np.zeros_like(sizes), sizes)])

    def _prune(self) -> None:
        pairs = self._joined()
        pairs = _taken(pairs, _worst_first(pairs.value_lost, pairs.probability)[: 2 * self.most])
        self._found, self._least = [pairs], (pairs.value_lost[-1], np.nan_to_num(pairs.probability[-1]))

    def _joined(self) -> WorstPairs:
        return WorstPairs(*map(np.concatenate, zip(*self._found, strict=True)))

    def worst(self) -> WorstPairs:
        """Each pair once. Where both orders lose the same value, it has the one that loses more services."""
        pairs = self._joined()
        key = np.minimum(pairs.first, pairs.second) * len(self.unavailability) + np.maximum(pairs.first, pairs.second)
        order = np.lexsort((pairs.first, -pairs.services_lost, -pairs.value_lost, key))
        pairs = _taken(pairs, order[np.diff(key[order], prepend=-1) > 0])
        return _taken(pairs, _worst_first(pairs.value_lost, pairs.probability)[: self.most])


def _worst_first(value: Array, probability: Array) -> Array:
    return np.lexsort((-np.nan_to_num(probability), -value))


def _taken(pairs: WorstPairs, rows: Array) -> WorstPairs:
    return WorstPairs(*(column[rows] for column in pairs))
