"""The names under which the fields of links, services and nodes may stand."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from wdm_algos.errors import InputError
from wdm_io.raw.text import quoted

Fields = Mapping[str, str]  # from a name's key to its field


@lru_cache(4096)
def key_of(name: str) -> str:
    """What is left of a name without case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold()).replace("fibre", "fiber")


def _fields(**synonyms: str) -> Fields:
    return {key_of(name): field for field, names in synonyms.items() for name in (field, *names.split())}


ENDS = _fields(
    source="from src origin source_node from_node source_id node_a a_end",
    target="to dst dest destination target_node to_node destination_node target_id node_b node_z b_end z_end",
)
LINK_DATA = _fields(
    wavelengths="num_wavelengths wavelength_count wavelengths_per_fiber lambdas",
    fibers="num_fibers fiber_count fiber_pairs",
    reserved="reserved_wavelengths",
    srlg="srlgs shared_risk_groups",
    length_km="km length distance distance_km",
)
LINK_COLUMNS = {**ENDS, **LINK_DATA, **_fields(link_id="id link edge_id")}
SERVICE_DATA = _fields(
    demand_id="",
    count="quantity qty lightpaths",
    demand="demand_value volume traffic",
    protection="protected protection_type",
    disjoint="disjointness",
    tunable="tuneable",
    working_path="path route working_route",
    protection_path="backup_path protection_route backup_route",
    working_links="",
    protection_links="backup_links",
)
SERVICE_COLUMNS = {**ENDS, **SERVICE_DATA, **_fields(service_id="id service")}
ROUTE_FIELDS = ("working_path", "protection_path", "working_links", "protection_links")
# A node may have several of these. The first name of a field that it has decides.
NODE_DATA = _fields(label="name", longitude="lon lng long", latitude="lat", x="", y="", pixel_x="", pixel_y="")

_INDEX_COLUMN = re.compile(r"|index|indexlevel\d+|unnamed\d+")


def claims(names: Iterable[str], fields: Fields) -> dict[str, str]:
    """The name that stands for each field."""
    found: dict[str, str] = {}
    for name in names:
        field = fields.get(key_of(name))
        if field in found:
            cause = f"{quoted(found[field])} and {quoted(name)} both give the field {field}"
            raise InputError(cause, "Remove or rename one of them.")
        if field:
            found[field] = name
    return found


def has_ends(names: Iterable[str]) -> bool:
    return {"source", "target"} <= {ENDS.get(key_of(name)) for name in names}


def is_index(name: str) -> bool:
    """Whether this column is the row index that a data frame left behind."""
    return bool(_INDEX_COLUMN.fullmatch(key_of(name)))


@lru_cache(256)
def node_claims(names: tuple[str, ...]) -> dict[str, str]:
    """The attribute that gives each field of a node."""
    by_key = {key_of(name): name for name in sorted(names)}  # of two spellings, that in lower case stays
    return {field: by_key[key] for key, field in reversed(list(NODE_DATA.items())) if key in by_key}
