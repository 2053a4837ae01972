"""The terms of the market: all the prices that are tuned against each other. A `Schedule` counts in converters."""

from dataclasses import dataclass

from wdm_algos.negotiate.moves.board import CONVERTER, MOST_HEADROOM, STRICT, Terms

# From here on a lane may not grow beyond its limit, and those beyond it have time to shrink.
END_OF_HEADROOM = 0.7
# Lanes that are still beyond their limits by this time go back to a valid state.
LAST_CALL = END_OF_HEADROOM + 0.12

# The search for the fewest wavelengths does not anneal. A conversion is dearer than any price, yet not barred.
NO_CONVERSION = 32 * CONVERTER
UNCONVERTED = STRICT._replace(
    conversion=NO_CONVERSION,
    penalty=0.45 * CONVERTER,
    penalty_per_price=0.3,
    rise=0.03 * CONVERTER,
    fall=0.03 * CONVERTER,
    toll_step=0.005 * CONVERTER,
    headroom=MOST_HEADROOM,
    content_visits=0.3,
)
UNCONVERTED_HOP, UNCONVERTED_JITTER = 0.12 * CONVERTER, 0.02 * CONVERTER

# After belief propagation few are at fault, and sweeps that leave the others alone pass those faults on much faster.
FEW_AT_FAULT = UNCONVERTED._replace(content_visits=0.03, toll_step=0.05 * CONVERTER)

# In the last pass no whole route costs as much as a converter.
POLISH_CONVERSION, DEAREST_POLISH_HOP = 8 * CONVERTER, CONVERTER // 2

# A service stays off the board unless it finds free channels that take no further converter.
ADMISSION = STRICT._replace(conversion=POLISH_CONVERSION, refusal=POLISH_CONVERSION // 2)


@dataclass(frozen=True)
class Schedule:
    """One annealing run. A low penalty lets services try each other's channels, and a high one makes the plan valid."""

    first_penalty: float
    last_penalty: float
    penalty_per_price: float  # a channel that is much fought over is overbooked less lightly
    rise: float  # fast prices settle a short run, and slow ones find the better plan in a long one
    fall: float
    last_pace: float  # of `rise` and `fall`, relative to the start
    jitter: float  # random cost: it parts services that would all choose alike, and blurs true differences
    last_jitter: float
    toll_step: float = 0.0
    headroom: int = 0
    hop_cost: float = 0.0
    last_hop_cost: float = 0.0  # lower, as converters matter more than hops
    reroutes: float = 0.0  # see `Terms`, as for the next two
    conversion: float = 1.0
    refusal: float = 0.0
    wider: int = 0  # hops by which detours may pass the usual corridor

    def terms(self, time: float) -> Terms:
        """`time` runs from 0 to 1."""
        penalty = self.first_penalty + (self.last_penalty - self.first_penalty) * time**2.0
        pace = CONVERTER * (1 + (self.last_pace - 1) * time)
        return STRICT._replace(
            conversion=int(CONVERTER * self.conversion),
            refusal=int(CONVERTER * self.refusal),
            penalty=CONVERTER * penalty,
            penalty_per_price=self.penalty_per_price,
            rise=pace * self.rise,
            fall=pace * self.fall,
            toll_step=CONVERTER * self.toll_step,
            headroom=self.headroom if time < END_OF_HEADROOM else 0,
        )

    def costs(self, time: float) -> tuple[float, float]:
        """The cost of a hop, and the jitter."""
        jitter = self.jitter + (self.last_jitter - self.jitter) * time
        return CONVERTER * (self.hop_cost + (self.last_hop_cost - self.hop_cost) * time), CONVERTER * jitter


UNSHARED = Schedule(
    first_penalty=0.17,
    last_penalty=1.4,
    penalty_per_price=0.3,
    rise=0.012,
    fall=0.018,
    last_pace=0.6,
    jitter=0.05,
    last_jitter=0.05,
)
SHARED = Schedule(
    first_penalty=0.2,
    last_penalty=2.0,
    penalty_per_price=0.15,
    rise=0.017,
    fall=0.045,
    last_pace=0.85,
    jitter=0.28,
    last_jitter=0.2,
    toll_step=0.03,
    headroom=2,
)
UNSHARED_FREE = Schedule(
    first_penalty=0.14,
    last_penalty=1.5,
    penalty_per_price=0.25,
    rise=0.011,
    fall=0.019,
    last_pace=0.6,
    jitter=0.04,
    last_jitter=0.04,
    toll_step=0.014,
    headroom=1,
    hop_cost=0.2,
    last_hop_cost=0.12,
    reroutes=0.06,
)
SHARED_FREE = Schedule(
    first_penalty=0.2,
    last_penalty=1.8,
    penalty_per_price=0.25,
    rise=0.025,
    fall=0.04,
    last_pace=0.9,
    jitter=0.12,
    last_jitter=0.08,
    toll_step=0.025,
    headroom=1,
    hop_cost=0.2,
    last_hop_cost=0.02,
    reroutes=0.06,
)
# A hop that joins a group pays a quarter of the hop cost. So a high one packs the groups, and leaves channels free.
# That wins on full networks, and loses where a long way round would save the last converters.
PACKED = Schedule(
    first_penalty=0.2,
    last_penalty=2.0,
    penalty_per_price=0.13,
    rise=0.017,
    fall=0.06,
    last_pace=0.7,
    jitter=0.32,
    last_jitter=0.14,
    toll_step=0.06,
    headroom=MOST_HEADROOM,
    hop_cost=0.35,
    last_hop_cost=0.08,
)
# Much jitter finds better groups, but only a long run has the time to come down from it.
HOT = Schedule(
    first_penalty=0.26,
    last_penalty=1.9,
    penalty_per_price=0.115,
    rise=0.014,
    fall=0.085,
    last_pace=0.53,
    jitter=0.8,
    last_jitter=0.18,
    toll_step=0.07,
    headroom=MOST_HEADROOM,
    hop_cost=0.07,
    last_hop_cost=0.04,
)
FEWEST_SWEEPS_FOR_HOT = 300
# After a `GroupStart`, a high penalty keeps its groups, and a fast toll clears the lanes that have one too many.
MENDING = Schedule(
    first_penalty=1.7,
    last_penalty=3.0,
    penalty_per_price=0.15,
    rise=0.05,
    fall=0.05,
    last_pace=1.0,
    jitter=0.2,
    last_jitter=0.15,
    toll_step=0.45,
    headroom=2,
    hop_cost=0.04,
    last_hop_cost=0.04,
)
PACKED_FREE = Schedule(
    first_penalty=0.2,
    last_penalty=1.7,
    penalty_per_price=0.4,
    rise=0.025,
    fall=0.04,
    last_pace=0.9,
    jitter=0.03,
    last_jitter=0.02,
    toll_step=0.06,
    headroom=1,
    hop_cost=0.7,
    last_hop_cost=0.3,
    wider=2,
    reroutes=0.06,
)
# While services are blocked, converters hardly count, and each service bids as much as any other for its place.
CARRYING = Schedule(
    first_penalty=0.3,
    last_penalty=1.5,
    penalty_per_price=0.3,
    rise=0.03,
    fall=0.03,
    last_pace=0.6,
    jitter=0.04,
    last_jitter=0.02,
    toll_step=0.005,
    headroom=MOST_HEADROOM,
    hop_cost=0.1,
    last_hop_cost=0.05,
    reroutes=0.3,
    conversion=0.12,
    refusal=2.0,
)


def schedule_for(shared: bool, free: bool, packs: bool, sweeps: float) -> Schedule:
    if shared and packs:
        return PACKED_FREE if free else HOT if sweeps >= FEWEST_SWEEPS_FOR_HOT else PACKED
    return ((UNSHARED, UNSHARED_FREE), (SHARED, SHARED_FREE))[shared][free]
