"""One of GNPy's requests, from either form."""

from dataclasses import dataclass, field
from typing import NamedTuple

from wdm_io.raw.document import Data


class Block(NamedTuple):
    """The spectrum that a pair of N and M stands for. GNPy chooses what is None."""

    frequency_thz: float | None  # the centre
    width_ghz: float | None


@dataclass
class PathRequest:
    id: str
    source: str
    target: str
    gbps: str  # or nothing
    hops: list[str]
    loose: bool
    unapplied: list[str]
    row: int
    further: Data = field(default_factory=dict)  # cells of a service table
    transceiver: str = ""
    mode: str = ""
    blocks: list[Block] = field(default_factory=list)
    excluded: list[str] = field(default_factory=list)  # uids, like the hops
