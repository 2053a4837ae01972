"""What a topology gives in either form, so that the two are the same network."""

from wdm_io.formats.attributes import finite
from wdm_io.raw.document import Edge, Site


def in_order(edges: list[Edge], sites: list[Site]) -> list[Edge]:
    """By their nodes, and then by length, so that each of several fibers meets its own way back."""
    index = {site.id: number for number, site in enumerate(sites)}

    def key(edge: Edge) -> tuple[int, int, bool, float]:
        source, target = index.get(edge.source, -1), index.get(edge.target, -1)
        return min(source, target), max(source, target), source > target, edge.data.get("length_km", 0.0)

    return sorted(edges, key=key)


def without_null_island(sites: list[Site]) -> list[Site]:
    """GNPy writes 0 for coordinates that were not given."""
    names = ("latitude", "longitude")
    if not any(finite(value) for site in sites for name, value in site.data.items() if name.lower() in names):
        for site in sites:
            site.data = {
                name: value for name, value in site.data.items() if name.lower() not in names or finite(value) != 0
            }
    return sites
