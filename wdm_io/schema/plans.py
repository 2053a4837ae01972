"""All tables of a plan folder by name, and what of them is input when they are read again."""

from collections.abc import Collection

import pyarrow as pa

from wdm_algos.errors import InputError
from wdm_io.raw.document import Document
from wdm_io.raw.field_names import key_of
from wdm_io.raw.table import Table
from wdm_io.schema import core, further
from wdm_io.schema.definition import PLAN_ID, Definition
from wdm_io.schema.summary import SUMMARY

PLAN_TABLES = {each.name: each for each in (SUMMARY, *core.TABLES, *further.TABLES)}
# By table: the columns that say a count again in GHz, each with that count.
IN_GHZ = {
    "links": {f"{name}_ghz": name for name in ("channels", "capacity", "free", "widest_free_block")},
    **{name: {"width_ghz": "slots"} for name in ("services", "demands", "hops", "channels")},
    **{name: {"wavelengths_ghz": "wavelengths"} for name in ("systems", "fibers")},
}


def definition_of(name: str) -> Definition:
    """A program may give a plan further tables."""
    return PLAN_TABLES.get(name) or Definition(name, "entry of a table of the user's own", (PLAN_ID,))


def unstated(definition: Definition, cells: pa.Table) -> list[str]:
    """The columns that say nothing of a plan's input: its id, its counts in GHz, and those that do not apply to it."""
    names = cells.column_names
    repeated = [name for name, count in IN_GHZ.get(definition.name, {}).items() if count in names]
    return [name for name in (PLAN_ID.name, *repeated, *definition.idle(cells)) if name in names]


def as_input(content: Document | Table, wanted: Collection[str] = ()) -> None:
    """Take the `unstated` columns out of a plan's table or map, but for those that the user has named as `wanted`."""
    if isinstance(content, Document):
        if content.format == "GeoJSON":
            _tidy_map(content)
    elif definition := _recognized(content.names):
        if definition is core.DEMANDS:
            cure = "Give the plan's services.parquet, or its clients.parquet."
            raise InputError("this is a plan's table of demands, which only sums up its services", cure, content.file)
        keys = set(map(key_of, wanted))
        dropped = {name for name in unstated(definition, content.cells) if key_of(name) not in keys}
        content.cells = content.cells.select([at for at, name in enumerate(content.names) if name not in dropped])


def _recognized(names: list[str]) -> Definition | None:
    """By its columns, since the table may have been through another program, and may have lost some there."""
    present = set(names)
    # With the id, fewer columns tell a plan's table from one that a user made with the same field names.
    least = 0.6 if PLAN_ID.name in present else 0.9

    def share(definition: Definition) -> float:
        return len(present & definition.by_name.keys()) / len(definition.columns)

    best = max(PLAN_TABLES.values(), key=lambda each: (share(each) >= least, len(present & each.by_name.keys())))
    return best if share(best) >= least else None


def _tidy_map(document: Document) -> None:
    """The features of a GeoJSON export have the columns of the nodes and links, beside the attributes of the graph."""
    features = [*(site.data for site in document.sites), *(edge.data for edge in document.edges)]
    for data in features:
        if "wdm_channels" in data or "wdm_converters" in data:
            # A plan with WDM systems may have left a link without a fiber.
            dark = [name for name in ("fibers", "max_fibers") if data.get(name) == 0]
            for name in (PLAN_ID.name, *IN_GHZ["links"], *dark):
                data.pop(name, None)
