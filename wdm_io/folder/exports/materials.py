"""What has to be bought or lit for a plan: at each site, and in all."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wdm_algos.model import PROTECTION, Array, Plan, Status
from wdm_algos.model.fibers import fiber_counts
from wdm_algos.model.lengths import fiber_km, has_lengths
from wdm_algos.model.usage import node_converters
from wdm_algos.ring.adms import adms_by_node
from wdm_io.folder.exports.patch_list import ACTIONS, Patches
from wdm_io.folder.exports.site_names import SiteNames
from wdm_io.folder.exports.spreadsheet import Sheet

_CONVERTER_RULES = {
    "transit": "One at each site where a lightpath changes wavelength.",
    "terminal": "One at each end where the two paths of a service differ in wavelength, unless it is tunable.",
    "regenerator": "One at each site where a lightpath with a reach is renewed, even on the same wavelength.",
}


class Item(NamedTuple):
    name: str
    by_site: Array
    rule: str


def site_items(plan: Plan, tables: Mapping[str, pa.Table]) -> list[Item]:
    """The kinds of equipment that the plan needs anywhere. Converters are listed even where it needs none."""
    services, sites = plan.services, len(plan.network.nodes)

    def at_ends(chosen: Array) -> Array:
        return np.bincount(np.concatenate([services.source[chosen], services.target[chosen]]), minlength=sites)

    carried = plan.status != Status.BLOCKED
    each_end = "One at each end of a carried service. Its protection path uses the same."
    if plan.options.directed:
        each_end += " The source only sends, and the target only receives."
    protected = plan.paths.sizes[PROTECTION::2] > 0
    items = [
        Item("Fixed transceivers", at_ends(carried & ~services.tunable), each_end),
        Item("Tunable transceivers", at_ends(carried & services.tunable), each_end),
        Item("Protection switches", at_ends(protected), "One at each end of a service with a protection path."),
        Item("Converters", node_converters(plan), "Of all kinds. The patch list shows each."),
    ]
    kinds = tables["converters"]["kind"]
    for kind in sorted(kinds.unique().to_pylist()):
        nodes = plan.converters.node[pc.equal(kinds, kind).to_numpy()]
        name = "Of them regenerators" if kind == "regenerator" else f"Of them {kind}"
        items.append(Item(name, np.bincount(nodes, minlength=sites), _CONVERTER_RULES.get(kind, "")))
    if adms := adms_by_node(plan):
        items.append(Item("ADMs", np.array(adms["adms"]), "One for each site and wavelength at which lightpaths end."))
    if "routers" in plan.tables:
        items.append(Item("Optical cross-connects", np.ones(sites, np.int64), "One at each site."))
    ends = np.bincount(plan.network.arc_tail, np.repeat(fiber_counts(plan.network), 2), sites).astype(np.int64)
    items.append(Item("Line ports", ends, "One at each end of a fiber pair."))
    return [item for item in items if item.by_site.any() or item.name == "Converters"]


def materials_sheet(plan: Plan, items: list[Item]) -> Sheet:
    network = plan.network
    rows: list[tuple[str, float, str, str]] = [(item.name, item.by_site.sum(), "pieces", item.rule) for item in items]
    rows.append(("Fiber pairs", fiber_counts(network).sum(), "pairs", "Installed on all links, in use or not."))
    if has_lengths(network):
        rows.append(("Fiber length", round(fiber_km(network), 1), "km", "Fiber pairs times the length of their link."))
    name, quantity, unit, rule = zip(*rows, strict=True)
    columns = {"Item": name, "Quantity": np.array(quantity, np.float64), "Unit": unit, "How it is counted": rule}
    return Sheet("Bill of materials", columns, {"Quantity": "#,##0"})


def sites_sheet(tables: Mapping[str, pa.Table], sites: SiteNames, items: list[Item], patches: Patches) -> Sheet:
    nodes = tables["nodes"]
    actions = {
        name.capitalize(): np.bincount(patches.node[patches.action == code], minlength=len(nodes))
        for code, name in enumerate(ACTIONS)
    }
    placed = {
        name.capitalize(): nodes[name] for name in ("longitude", "latitude") if nodes[name].null_count < len(nodes)
    }
    limits = {"Most converters": nodes["max_converters"]} if nodes["max_converters"].null_count < len(nodes) else {}
    ids = sites.id_columns(Site=np.arange(len(nodes)))
    columns = {"Site": sites.names, **{item.name: item.by_site for item in items}, **limits, **actions, **placed, **ids}
    return Sheet("Sites", columns, dict.fromkeys(placed, "0.0000"))
