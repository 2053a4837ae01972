"""The workbook for field engineers: which sheets it has, and those of the services and the links."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa

from wdm_algos.budget import Progress
from wdm_algos.model import Plan, Ragged
from wdm_algos.model.client_usage import has_clients
from wdm_algos.model.kept import moved_lightpaths
from wdm_algos.optics.segment_quality import SegmentQuality, segment_quality
from wdm_io.folder.cost_facts import systems_text
from wdm_io.folder.exports import equipment_sheets
from wdm_io.folder.exports.client_sheets import client_sheets
from wdm_io.folder.exports.columns import if_stated
from wdm_io.folder.exports.materials import materials_sheet, site_items, sites_sheet
from wdm_io.folder.exports.patch_list import DB, KM, MS, THZ, number_heading, patch_sheet, patches_of, width_columns
from wdm_io.folder.exports.priced_sheets import parts_sheet, place_columns
from wdm_io.folder.exports.site_names import SiteNames, coded, rule_columns
from wdm_io.folder.exports.spans_sheet import spans_sheet
from wdm_io.folder.exports.spreadsheet import Worksheet, is_untouched, write_sheets
from wdm_io.folder.exports.summary_sheet import summary_sheet
from wdm_io.folder.tables import ROLES, PlanTables, joined_rows, own_columns
from wdm_io.network.grids import step_name
from wdm_io.raw.limits import Limit
from wdm_io.raw.text import numbered
from wdm_io.services.given_routes import nodes_along
from wdm_io.services.service_terms import stated_terms

# A spreadsheet program holds a workbook in memory, and this many rows take it several gigabytes.
ROWS = Limit(5_000_000, "rows of a patch list", "Export this plan with --format csv.")

is_export = is_untouched


def write(plan: Plan, path: Path, progress: Progress) -> list[str]:
    ROWS.check(len(plan.hop_path) + int(np.count_nonzero(plan.paths.sizes)) + 2 * len(plan.legs.client))
    tables, sites, patches = PlanTables(plan), SiteNames(plan.network), patches_of(plan)
    items, quality = site_items(plan, tables), segment_quality(plan) if plan.services.modes else None
    sheets = [
        _services_sheet(plan, tables, sites, quality),
        patch_sheet(plan, tables, sites, patches, quality),
        _links_sheet(plan, tables["links"], sites),
        *([spans_sheet(tables["spans"])] if len(tables.get("spans", ())) else []),
        sites_sheet(plan, tables, sites, items, patches),
    ]
    bill = [materials_sheet(plan, items), *([parts_sheet(plan, sites)] if plan.network.prices else [])]
    # What to buy, and whether it lights, come before how to connect it.
    if quality:
        sheets = [
            *bill,
            equipment_sheets.transceivers_sheet(plan, sites),
            equipment_sheets.segments_sheet(plan, quality, tables["hops"]["frequency_thz"], sites),
            *equipment_sheets.demands_sheets(plan, sites),
            *(client_sheets(plan, tables, sites) if has_clients(plan) else ()),
            *sheets,
            equipment_sheets.modes_sheet(plan),
        ]
    else:
        sheets = [*bill, *sheets] if plan.network.prices else [*sheets, *bill]
    further = (Worksheet("ADMs" if name == "adms" else name.capitalize(), each) for name, each in plan.tables.items())
    sheets = [summary_sheet(plan, quality), *sheets, *further]
    return write_sheets(sheets, path, f"Plan of {plan.network.name or 'a network'}", progress)


def _services_sheet(
    plan: Plan, tables: Mapping[str, pa.Table], sites: SiteNames, quality: SegmentQuality | None
) -> Worksheet:
    """The wavelength is that at the source. The patch list has it hop by hop."""
    table, services = tables["services"], plan.services
    columns = {
        "Service": table["service_id"],
        "Source": coded(sites.names, services.source),
        "Target": coded(sites.names, services.target),
        "Protection": table["protection"],
        "Status": table["status"],
        **if_stated({"Reason": table["reason"]}),
        **(equipment_sheets.service_columns(plan, quality) if quality else {}),
        **({"Clients": table["client_count"], "Gb/s left": table["spare_gbps"]} if has_clients(plan) else {}),
        **width_columns(plan, np.arange(len(services))),
    }
    nodes, formats = nodes_along(plan.network, plan.paths), {"Reach km": KM}
    if quality:
        formats |= {"Cost": equipment_sheets.cost_format(plan), "Thinnest margin dB": DB}
    for role, name in enumerate(ROLES):
        paths, title = np.arange(role, 2 * len(services), 2), name.capitalize()
        first = pa.array(plan.paths.start[paths], mask=plan.paths.sizes[paths] == 0)
        columns |= if_stated(
            {
                f"{title} route": joined_rows(nodes.take(paths), sites.names, " > "),
                f"{title} km": table[f"{name}_km"],
                f"{title} ms": table[f"{name}_ms"],
                f"{title} {number_heading(plan)}": tables["hops"]["wavelength"].take(first),
                f"{title} THz": tables["hops"]["frequency_thz"].take(first),
                **({f"{title} band": tables["hops"]["band"].take(first)} if plan.network.offers_l_band else {}),
            }
        )
        formats |= {f"{title} km": KM, f"{title} ms": MS, f"{title} THz": THZ}
    converting = Ragged.from_pairs(plan.converters.service, plan.converters.node, len(services))
    converters = "Regenerators" if quality else "Converters"
    columns |= {**if_stated({"Reach km": table["reach_km"]}), converters: table["converters"]}
    columns |= if_stated(rule_columns(services, table, sites))
    moved = moved_lightpaths(plan).reshape(-1, 2) @ (1, 2)
    details = {
        **if_stated({f"{converters} at": joined_rows(converting, sites.names, "; ")}),
        "Tunable": table["tunable"],
        "Disjoint": table["disjoint"],
        "Demand": table["demand_id"],
        **({"Kept": table["kept"]} if services.kept.any() else {}),
        **({"Moved": coded([*ROLES, "both"], moved - 1)} if moved.any() else {}),
        **sites.id_columns(Source=services.source, Target=services.target),
    }
    own = [*own_columns(services).values(), *stated_terms(services)]
    further = zip(numbered(own, [*columns, *details]), own, strict=True)
    details |= {heading: table[name] for heading, name in further}
    return Worksheet("Services", columns | details, formats, unprinted=details)


def _links_sheet(plan: Plan, table: pa.Table, sites: SiteNames) -> Worksheet:
    source, target = plan.network.arc_tail[::2], plan.network.arc_head[::2]
    steps, has_blocks = f"{step_name(plan.options)}s", plan.services.widest > 1 or plan.options.grid == "flex"
    systems = pa.array([systems_text(link) or None for link in plan.network.links], pa.string())
    cost = place_columns(plan, at_nodes=False) if plan.network.prices else {}
    columns = {
        "Link": table["link_id"],
        "Source": coded(sites.names, source),
        "Target": coded(sites.names, target),
        **if_stated({"Length (km)": table["length_km"]}),
        "Fiber pairs": table["fibers"],
        f"{steps.capitalize()} by fiber": table["wavelengths"],
        **if_stated({"Systems by fiber": systems}),
        **cost,
        **({"Bands": table["bands"], "Bands lit": table["bands_lit"]} if plan.network.offers_l_band else {}),
        "Capacity": table["capacity"],
        "Channels in use": table["channels"],
        "Free": table["free"],
        **({"Widest free block": table["widest_free_block"]} if has_blocks else {}),
        "Utilization": table["utilization"],
        **if_stated({f"Reserved {steps}": table["reserved"], "Shared-risk groups": table["srlg"]}),
        **if_stated({"Unavailability": table["unavailability"]}),
        **sites.id_columns(Source=source, Target=target),
    }
    formats = dict.fromkeys(cost, equipment_sheets.cost_format(plan))
    return Worksheet("Links", columns, formats | {"Length (km)": KM, "Utilization": "0%"})
