"""The parts of a link as GNPy's files list them. What they leave open, a library decides."""

from typing import NamedTuple, TypeAlias

USUAL_DB_PER_KM = 0.2  # GNPy's default


class Fiber(NamedTuple):
    km: float
    db_per_km: float
    kind: str = ""
    con_in_db: float | None = None
    con_out_db: float | None = None
    pad_db: float = 0.0  # an attenuator at its input
    lumped_db: float = 0.0
    total_db: float | None = None  # as measured
    is_span: bool = False  # wdm wrote it as one, so it is never cut


class Joint(NamedTuple):
    loss_db: float = 1.0  # GNPy's default


class Amplifier(NamedTuple):
    kind: str = ""
    noise_figure_db: float | None = None


Part: TypeAlias = Fiber | Joint | Amplifier


class Way(NamedTuple):
    """One direction of a link."""

    start: str  # the id of a node
    parts: tuple[Part, ...]
