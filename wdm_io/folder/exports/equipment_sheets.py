"""The sheets that only a plan with equipment has: its demands, its transceivers, its segments and its modes."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from wdm_algos.cost.articles import articles
from wdm_algos.cost.bill import bill_of
from wdm_algos.model import NO_MODE, Array, Plan, Status
from wdm_algos.model.bill import demand_sizes, service_cost, service_gbps, service_transceivers, uncovered_gbps
from wdm_algos.model.client_usage import stand_ins
from wdm_algos.model.kept import part_of
from wdm_algos.optics.segment_quality import SegmentQuality
from wdm_io.folder.equipment_facts import (
    FAULTS,
    has_history,
    mode_use,
    segment_faults,
    spectrum_only,
    thinnest_first,
)
from wdm_io.folder.exports.patch_list import DB, KM, THZ, band_column, mode_names
from wdm_io.folder.exports.site_names import SiteNames, coded
from wdm_io.folder.exports.spreadsheet import Worksheet
from wdm_io.folder.tables import ROLES


def cost_format(plan: Plan) -> str:
    costs = np.array([mode.cost for mode in plan.services.modes])
    if plan.network.prices:
        costs = np.concatenate([costs, bill_of(plan).unit_cost, bill_of(plan).cost])
    if ((costs > 0) & (costs < 0.01)).any():
        return "General"
    return "#,##0" if (costs % 1 == 0).all() else "#,##0.00##"


def service_columns(plan: Plan, quality: SegmentQuality) -> dict[str, Any]:
    """What the sheet Services gains. A blocked service has the Gb/s that are missing."""
    services, thinnest = plan.services, np.full(len(plan.services), np.nan)
    np.fmin.at(thinnest, plan.hop_path[quality.first_hop] >> 1, quality.margin_db)
    figures = {"Gb/s": service_gbps(services), "Transceivers": service_transceivers(plan), "Cost": service_cost(plan)}
    return {
        "Mode": mode_names(plan, np.arange(len(services))),
        **{heading: np.where(spectrum_only(plan), np.nan, values) for heading, values in figures.items()},
        **_if_known({"Thinnest margin dB": thinnest}),
    }


def demands_sheets(plan: Plan, sites: SiteNames) -> list[Worksheet]:
    """Those in Gb/s. Clients, and the services for them, have sheets of their own."""
    is_plain = ~plan.services.is_for_clients & ~stand_ins(plan)
    if not is_plain.any():
        return []
    plain = plan if is_plain.all() else replace(part_of(plan, np.flatnonzero(is_plain)), clients=None)
    return [demands_sheet(plain, sites)]


def demands_sheet(plan: Plan, sites: SiteNames) -> Worksheet:
    services, carried = plan.services, plan.status != Status.BLOCKED
    assert services.mode is not None
    first = np.unique(services.demand, return_index=True)[1]
    asked, blocked = demand_sizes(services), uncovered_gbps(services, carried)
    unprotected = uncovered_gbps(services, plan.status == Status.PLANNED) - blocked
    mixes: list[list[str]] = [[] for _ in first]
    pairs = zip(services.demand[carried].tolist(), services.mode[carried].tolist(), strict=True)
    for (demand, mode), count in Counter(pairs).items():
        mixes[demand].append("spectrum only" if mode == NO_MODE else f"{count} x {services.modes[mode].name}")
    ids = sites.id_columns(Source=services.source[first], Target=services.target[first])
    columns = {
        "Demand": coded(list(services.demand_ids), first),
        "Source": coded(sites.names, services.source[first]),
        "Target": coded(sites.names, services.target[first]),
        "Gb/s asked": asked,
        "Gb/s carried": asked - blocked,
        "Gb/s blocked": blocked,
        **({"Gb/s unprotected": unprotected} if unprotected.any() else {}),
        "Services": pa.array([" + ".join(mix) for mix in mixes], pa.string()),
        "Transceivers": np.bincount(services.demand, service_transceivers(plan)),
        "Cost": np.bincount(services.demand, service_cost(plan)),
    }
    return Worksheet("Demands", columns | ids, {"Cost": cost_format(plan)}, unprinted=ids)


def transceivers_sheet(plan: Plan, sites: SiteNames) -> Worksheet:
    """The bill of materials by site and mode. It has no row of totals, which a sum would take for a site."""
    held, modes = articles(plan), plan.services.modes
    price, new = np.array([mode.cost for mode in modes])[held.mode], held.new
    numbers = {
        "Gb/s": np.array([mode.gbps for mode in modes], float)[held.mode],
        "At ends": held.at_ends,
        "In regenerators": held.in_regenerators,
        "Transceivers": held.at_ends + held.in_regenerators,
        "Unit cost": price,
        "Cost": held.cost,
        **({"Of them new": new, "Cost of the new": new * price} if has_history(plan) else {}),
    }
    order = np.argsort(sites.ranks[held.node], kind="stable")
    columns = {
        "Site": coded(sites.names, held.node[order]),
        "Mode": coded([mode.name for mode in modes], held.mode[order]),
        **band_column(plan, held.band[order]),
        **{heading: values[order] for heading, values in numbers.items()},
        **sites.id_columns(Site=held.node[order]),
    }
    return Worksheet(
        "Transceivers", columns, dict.fromkeys(("Unit cost", "Cost", "Cost of the new"), cost_format(plan))
    )


def segments_sheet(plan: Plan, quality: SegmentQuality, frequency: pa.ChunkedArray, sites: SiteNames) -> Worksheet:
    """`frequency` is that of each hop."""
    services, network, order = plan.services, plan.network, thinnest_first(plan, quality)
    first, last, km, gsnr, margin, n, m, *_ = (column[order] for column in quality)
    path = plan.hop_path[first]
    start, end = network.arc_tail[plan.paths.items[first]], network.arc_head[plan.paths.items[last]]
    needed = services.by_mode("osnr_db")[path >> 1] + plan.options.margin_db
    ids, faults = sites.id_columns(From=start, To=end), segment_faults(plan, quality)[order]
    columns = {
        "Service": coded(list(services.ids), path >> 1),
        "Role": coded(list(ROLES), path & 1),
        "Segment": plan.hop_segment[first],
        "From": coded(sites.names, start),
        "To": coded(sites.names, end),
        "Mode": mode_names(plan, path >> 1),
        **({"Fails": coded(list(FAULTS[1:]), faults - 1)} if faults.any() else {}),
        **_if_known({"Margin dB": margin, "GSNR dB": gsnr, "Needed dB": needed}),
        **({"Penalty dB": quality.penalty_db[order]} if quality.penalty_db.any() else {}),
        **_if_known({"Length km": km, "Reach km": services.reach[path >> 1]}),
        "Hops": last - first + 1,
        **band_column(plan, quality.band[order]),
        "Frequency THz": frequency.take(first),
        **_if_known({"n": n, "m": m}),
    }
    formats = dict.fromkeys(("Margin dB", "GSNR dB", "Needed dB", "Penalty dB"), DB)
    formats |= dict.fromkeys(("Length km", "Reach km"), KM)
    return Worksheet("Segments", columns | ids, formats | {"Frequency THz": THZ}, unprinted=ids)


def modes_sheet(plan: Plan) -> Worksheet:
    """The whole catalogue, so that the reader sees what was on offer."""
    modes, use = plan.services.modes, mode_use(plan)
    fields = {
        **{"Gb/s": "gbps", "Width GHz": "width_ghz", "GBd": "gbaud", "OSNR dB": "osnr_db"},
        **{"Transmitter OSNR dB": "tx_osnr_db", "Reach km": "reach_km", "Unit cost": "cost"},
        **{"Tunes from THz": "min_thz", "Tunes to THz": "max_thz", "Watts": "watts", "Max clients": "max_clients"},
    }
    stated = {heading: np.array([getattr(mode, name) for mode in modes], float) for heading, name in fields.items()}
    columns = {
        "Mode": pa.array([mode.name for mode in modes], pa.string()),
        **({"Part": pa.array(parts, pa.string())} if any(parts := [mode.part for mode in modes]) else {}),
        **_if_known(stated),
        **({"L-band twin": pa.array(twins)} if any(twins := [mode.l_band_twin for mode in modes]) else {}),
        **{"Services": use.services, "Transceivers": use.transceivers, "Cost": use.cost},
    }
    return Worksheet("Modes", columns, {"Reach km": KM} | dict.fromkeys(("Unit cost", "Cost"), cost_format(plan)))


def _if_known(columns: dict[str, Array]) -> dict[str, Array]:
    return {heading: values for heading, values in columns.items() if np.isfinite(values).any()}
