"""What is to be designed: the routers, their lightpaths, and the limits on the hardware."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Integral, Real
from typing import Any

import numpy as np

from wdm_algos.errors import InputError
from wdm_algos.model import Array, Services
from wdm_algos.topology import DEFAULT_DENSITY

# A graph of fewer nodes is not 2-connected, and in one that is, each node has two links.
FEWEST_OXCS, FEWEST_LINKS = 3, 2
MOST_OXCS = 1_000
MOST_ROUTERS = 100_000
MOST_LIGHTPATHS = 1_000_000
MOST_PORTS = 1_000_000
SWITCHES_PER_LIGHTPATH = 5
DIRECTIONS = ("outgoing", "incoming")


@dataclass(frozen=True, eq=False)
class Request:
    """`lightpaths` run one way between routers, which are given by their index."""

    routers: tuple[str, ...]
    lightpaths: Services
    ports: int
    link_density: float = DEFAULT_DENSITY
    oxcs: int | None = None
    transceivers: int | None = None  # of each router, if they are limited

    def __post_init__(self) -> None:
        object.__setattr__(self, "ports", whole("--ports", self.ports, 1, MOST_PORTS))
        if self.oxcs is not None:
            object.__setattr__(self, "oxcs", whole("--oxcs", self.oxcs, FEWEST_OXCS, MOST_OXCS))
        density = self.link_density
        if isinstance(density, bool) or not isinstance(density, Real) or not 0 < density <= 1:
            raise InputError(f"--link-density cannot be {density!r}", "Give a share above 0, up to 1.")
        object.__setattr__(self, "link_density", float(density))
        if self.transceivers is not None:
            object.__setattr__(self, "transceivers", whole("--transceivers", self.transceivers, 1, MOST_LIGHTPATHS))
        self._check_lightpaths()

    def _check_lightpaths(self) -> None:
        file, busiest = self.lightpaths.file, self.router_load.max()
        if len(self.routers) > MOST_ROUTERS or len(self.lightpaths) > MOST_LIGHTPATHS:
            cause = f"a design can have {MOST_ROUTERS:,} routers and {MOST_LIGHTPATHS:,} lightpaths, and this has more"
            raise InputError(cause, "Design the network in parts.", file)
        if self.transceivers and self.transceivers < busiest:
            cause = f"--transceivers {self.transceivers:,} is too few: {self.busiest_router()}"
            raise InputError(cause, f"Give {busiest} or more, or leave the option out.", file)

    def as_options(self) -> dict[str, Any]:
        """For the summary, beside those of any plan."""
        return {
            "routers": len(self.routers),
            "transceivers": self.transceivers or int(self.router_load.max()),
            "ports": self.ports,
            "link_density": self.link_density,
            "oxcs": self.oxcs,
        }

    @cached_property
    def router_load(self) -> Array:
        """`[router, end]`: how many lightpaths start (0) and end (1) there."""
        ends = self.lightpaths.source, self.lightpaths.target
        return np.stack([np.bincount(end, minlength=len(self.routers)) for end in ends], axis=1)

    @property
    def access_wavelengths(self) -> int:
        """What the busiest router needs on each of its two access fibers."""
        return -(-int(self.router_load.max()) // 2)

    def busiest_router(self) -> str:
        router, end = divmod(int(self.router_load.argmax()), 2)
        return f'router "{self.routers[router]}" has {self.router_load.max():,} {DIRECTIONS[end]} lightpaths'


def port_bound(routers: int, ports: int) -> int:
    """The fewest cross-connects that have a port for both fibers of each router, and for two links each."""
    return max(-(-2 * routers // (ports - FEWEST_LINKS)), FEWEST_OXCS)


def ports_needed(routers: int, oxcs: int) -> int:
    return -(-2 * routers // oxcs) + FEWEST_LINKS


def numbered_routers(count: int) -> tuple[str, ...]:
    return tuple(map(str, range(whole("--routers", count, 2, MOST_ROUTERS))))


def random_lightpaths(routers: int, transceivers: int, seed: int) -> tuple[Array, Array]:
    """Sources and targets, so that `transceivers` lightpaths leave each router and as many reach it.

    Two routers get a second lightpath only where each has more transceivers than there are other routers.
    """
    transceivers = whole("--transceivers", transceivers, 1, MOST_LIGHTPATHS // routers)
    random = np.random.default_rng(seed)
    rounds, rest = divmod(transceivers, routers - 1)
    offsets = np.concatenate([np.arange(1, rest + 1), np.arange(rounds * (routers - 1)) % (routers - 1) + 1])
    source = np.tile(np.arange(routers), transceivers)
    target = (source + np.repeat(offsets, routers)) % routers
    partial = slice(rest * routers)
    target[partial] = _switched(source[partial].tolist(), target[partial].tolist(), random)
    order = random.permutation(len(source))
    return source[order], target[order]


def _switched(source: list[int], target: list[int], random: np.random.Generator) -> list[int]:
    """Exchange the targets of random lightpaths, except where that would give a loop or a repeat."""
    present = set(zip(source, target, strict=True))
    for _ in range(SWITCHES_PER_LIGHTPATH):
        for one, other in enumerate(random.integers(0, len(source) or 1, len(source)).tolist()):
            new = (source[one], target[other]), (source[other], target[one])
            if not any(start == end or (start, end) in present for start, end in new):
                present.difference_update(((source[one], target[one]), (source[other], target[other])))
                present.update(new)
                target[one], target[other] = target[other], target[one]
    return target


def whole(flag: str, value: object, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{flag} cannot be {value!r}", f"Give a whole number from {least} to {most:,}.")
    return int(value)
