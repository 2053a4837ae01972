"""Topology design: the fewest optical cross-connects (OXCs) for a set of routers, and the links between them."""

from typing import NamedTuple


class DesignAlgorithm(NamedTuple):
    summary: str
    protection: str  # where none is asked for


# The first is the default.
DESIGN_ALGORITHMS = {
    "negotiate": DesignAlgorithm("Rate topologies by their loads, and give the best to our own engine.", "none"),
    "dpp": DesignAlgorithm("Rate each by Xin and Rouskas's dedicated protection.", "dedicated"),
    "spp-jwa": DesignAlgorithm("By their shared protection, all paths coloured together.", "shared"),
    "spp-swa": DesignAlgorithm("By their shared protection, working paths coloured first.", "shared"),
}
DEFAULT_DENSITY = 0.3
