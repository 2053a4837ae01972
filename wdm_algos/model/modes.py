"""The ways in which a transceiver can send."""

import math
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from wdm_algos.model.network import unpickle_with_defaults

NO_MODE = -1
Curve: TypeAlias = tuple[tuple[float, float], ...]


class Penalties(NamedTuple):
    """Each is empty, or lists amounts in rising order with the dB that they cost. Past the last one the mode fails."""

    dispersion_ps_per_nm: Curve = ()
    pmd_ps: Curve = ()
    pdl_db: Curve = ()


@dataclass(frozen=True, slots=True)
class Mode:
    """Each field but `penalties` is the column of a catalogue with the same name. `osnr_db` needs `gbaud`."""

    name: str
    gbps: float
    width_ghz: float
    cost: float = 1.0  # of one transceiver
    reach_km: float | None = None
    gbaud: float | None = None
    osnr_db: float | None = None
    tx_osnr_db: float = 40.0
    # The tuning range. A block lies wholly within it.
    min_thz: float | None = None
    max_thz: float | None = None
    penalties: Penalties | None = None
    l_band_twin: bool = False  # whether a twin with the same figures and price tunes over all of the L band
    part: str | None = None  # modes with the same one are settings of one article
    watts: float | None = None
    max_clients: int | None = None

    def slots(self, spacing_ghz: float) -> int:
        return max(math.ceil(self.width_ghz / spacing_ghz - 1e-9), 1)


Mode.__setstate__ = unpickle_with_defaults  # type: ignore[attr-defined]
