"""The terms of the market over the course of one cooling. Costs are in converters."""

from dataclasses import dataclass

from wdm_algos.negotiate.board import CONVERTER, Terms
from wdm_algos.negotiate.search import STRICT

# From here on a lane may not grow beyond its limit, and those beyond it have time to shrink.
END_OF_HEADROOM = 0.7


@dataclass(frozen=True)
class Schedule:
    first_penalty: float
    last_penalty: float
    curve: float  # the penalty grows with this power of the time
    penalty_per_price: float
    rise: float
    fall: float
    last_pace: float  # of `rise` and `fall`, relative to the start
    noise: float
    last_noise: float
    toll_step: float = 0.0
    headroom: int = 0
    hop_cost: float = 0.0  # fades to nothing, as converters matter more than hops
    reroutes: float = 0.0  # see `Terms`

    def terms(self, time: float) -> Terms:
        """`time` runs from 0 to 1."""
        penalty = self.first_penalty + (self.last_penalty - self.first_penalty) * time**self.curve
        pace = CONVERTER * (1 + (self.last_pace - 1) * time)
        return STRICT._replace(
            penalty=CONVERTER * penalty,
            penalty_per_price=self.penalty_per_price,
            rise=pace * self.rise,
            fall=pace * self.fall,
            toll_step=CONVERTER * self.toll_step,
            headroom=self.headroom if time < END_OF_HEADROOM else 0,
        )

    def costs(self, time: float) -> tuple[float, float]:
        """The cost of a hop, and the noise."""
        noise = self.noise + (self.last_noise - self.noise) * time
        return CONVERTER * self.hop_cost * (1 - 0.9 * time), CONVERTER * noise


UNSHARED = Schedule(0.17, 1.4, 2.0, 0.3, 0.012, 0.018, 0.6, 0.05, 0.05)
SHARED = Schedule(0.2, 2.0, 2.0, 0.15, 0.017, 0.045, 0.85, 0.28, 0.2, 0.03, 2)
UNSHARED_FREE = Schedule(0.14, 1.3, 2.0, 0.25, 0.02, 0.018, 0.75, 0.04, 0.04, 0.017, 1, 0.2, 0.06)
SHARED_FREE = Schedule(0.2, 1.8, 2.0, 0.25, 0.025, 0.04, 0.9, 0.12, 0.08, 0.025, 1, 0.2, 0.06)


def schedule_for(shared: bool, free: bool) -> Schedule:
    return ((UNSHARED, UNSHARED_FREE), (SHARED, SHARED_FREE))[shared][free]
