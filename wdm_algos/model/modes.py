"""The ways in which a transceiver can send."""

import math
from dataclasses import dataclass

NO_MODE = -1


@dataclass(frozen=True, slots=True)
class Mode:
    """Each field is the column of a catalogue with the same name. `osnr_db` needs `gbaud`."""

    name: str
    gbps: float
    width_ghz: float
    cost: float = 1.0  # of one transceiver
    reach_km: float | None = None
    gbaud: float | None = None
    osnr_db: float | None = None
    tx_osnr_db: float = 40.0

    def slots(self, spacing_ghz: float) -> int:
        return max(math.ceil(self.width_ghz / spacing_ghz - 1e-9), 1)
