"""What lies between the two ends of a link: its spans, or what GNPy has found out about them."""

from dataclasses import dataclass
from typing import NamedTuple

LOSS_DB_PER_KM = 0.2


class FiberType(NamedTuple):
    """At 1550 nm."""

    name: str
    dispersion_ps_per_nm_km: float
    effective_area_um2: float
    pmd_ps_per_sqrt_km: float = 0.04


SSMF = FiberType("SSMF", 16.7, 83.0)  # ITU-T G.652
NZDF = FiberType("NZDF", 5.0, 72.0)  # ITU-T G.655


@dataclass(frozen=True, slots=True)
class Span:
    """The fiber from one amplifier to the next. Before and after are as the light meets them, either way."""

    length_km: float
    loss_db_per_km: float = LOSS_DB_PER_KM
    loss_before_db: float = 0.0
    loss_after_db: float = 0.0
    fiber_type: FiberType = SSMF
    noise_figure_db: float | None = None  # of the amplifier at its end. None stands for `--noise-figure-db`.

    @property
    def loss_db(self) -> float:
        return self.loss_before_db + self.loss_db_per_km * self.length_km + self.loss_after_db


class Impairments(NamedTuple):
    """Dispersion adds up along a segment, and so do the squares of the other two."""

    dispersion_ps_per_nm: float = 0.0
    pmd_ps: float = 0.0
    pdl_db: float = 0.0


class LinkFigures(NamedTuple):
    """GNPy's figures for a link, in the worse of its two directions."""

    terms: tuple[tuple[str, str, float], ...]  # a band, the name of a mode, and the x of `optics.quality`
    impairments: Impairments  # what the link adds to a segment, with one of its two ROADMs
    at_ends: Impairments = Impairments()  # what a segment has besides those of its links: the one further ROADM
