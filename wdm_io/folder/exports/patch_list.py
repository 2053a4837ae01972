"""What to connect at each site: a row for each lightpath that starts, ends or passes there."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from wdm_algos.model import Array, Plan
from wdm_algos.model.kept import moved_lightpaths
from wdm_algos.optics.segment_quality import SegmentQuality
from wdm_io.folder.equipment_facts import has_width
from wdm_io.folder.exports.site_names import SiteNames, coded
from wdm_io.folder.exports.spreadsheet import Worksheet
from wdm_io.folder.tables import ROLES
from wdm_io.network.band_use import BAND_NAMES, hop_bands
from wdm_io.network.grids import step_name

ACTIONS = ("add", "drop", "pass-through")
WHEN = ("now", "on failure", "already live")
THZ, KM, DB, MS = "0.000##", "#,##0.0", "0.00", "0.000"
_NONE = -1


class Patches(NamedTuple):
    """One for each hop, at the node that it leaves, and then one for the end of each lightpath."""

    node: Array
    action: Array
    path: Array
    hop_in: Array
    hop_out: Array


def patches_of(plan: Plan) -> Patches:
    arcs, lit = plan.paths.items, np.flatnonzero(plan.paths.sizes)
    hops, last = np.arange(len(arcs), dtype=np.int32), (plan.paths.start[lit + 1] - 1).astype(np.int32)
    is_first = hops == plan.paths.start[plan.hop_path]
    add, drop, through = np.arange(len(ACTIONS), dtype=np.int8)
    return Patches(
        node=np.concatenate([plan.network.arc_tail[arcs], plan.network.arc_head[arcs[last]]]),
        action=np.concatenate([np.where(is_first, add, through), np.full(len(lit), drop)]),
        path=np.concatenate([plan.hop_path, lit]),
        hop_in=np.concatenate([np.where(is_first, _NONE, hops - 1), last]),
        hop_out=np.concatenate([hops, np.full(len(lit), _NONE, np.int32)]),
    )


def number_heading(plan: Plan) -> str:
    return ("lowest " if plan.services.widest > 1 else "") + step_name(plan.options)


def width_columns(plan: Plan, services: Array) -> dict[str, Array]:
    """None where all is single wavelengths on a fixed grid."""
    if plan.services.widest == 1 and plan.options.grid == "fixed":
        return {}
    slots = plan.services.widths[services]
    if plan.services.mode is not None:  # what is missing of a demand has no width
        slots = np.where(has_width(plan)[services], slots, np.nan)
    return {"Slots": slots, "Width GHz": slots * plan.options.spacing_ghz}


def band_column(plan: Plan, bands: Array, heading: str = "Band") -> dict[str, pa.Array]:
    """None where no link offers the L band."""
    return {heading: coded([name or "" for name in BAND_NAMES], bands)} if plan.network.offers_l_band else {}


def mode_names(plan: Plan, services: Array) -> pa.Array:
    assert plan.services.mode is not None
    return coded([mode.name for mode in plan.services.modes], plan.services.mode[services])


def patch_sheet(
    plan: Plan, tables: Mapping[str, pa.Table], sites: SiteNames, patches: Patches, quality: SegmentQuality | None
) -> Worksheet:
    """Sites go by name. Within one, the rows of an action go by link, fiber and wavelength, as at the rack."""
    network, arcs = plan.network, plan.paths.items
    hop = np.where(patches.hop_in == _NONE, patches.hop_out, patches.hop_in)
    rank = sites.ranks[patches.node]
    order = np.lexsort((plan.wavelength[hop], plan.fiber[hop], arcs[hop] >> 1, patches.action, rank))
    node, action, path, hop_in, hop_out = (column[order] for column in patches)

    def of_segments(values: Array, hops: Array) -> pa.Array:
        """`quality` has no segment of a service without a mode."""
        has_mode = plan.services.has_mode[plan.hop_path >> 1]
        segment = np.where(has_mode, np.cumsum(plan.starts_segment & has_mode) - 1, _NONE)
        return pa.array(np.append(values, np.nan)[segment[hops]], mask=hops == _NONE)

    def side(way: str, heading: str, hops: Array, far_end: Array) -> dict[str, pa.Array]:
        absent = hops == _NONE
        channel = tables["hops"].select(["fiber", "wavelength", "frequency_thz"]).take(pa.array(hops, mask=absent))
        band = band_column(plan, np.where(absent, _NONE, hop_bands(plan)[hops]), f"{way} band")
        return {
            heading: coded(sites.names, np.where(absent, _NONE, far_end[arcs[hops]])),
            f"{way} link": coded([link.id for link in network.links], np.where(absent, _NONE, arcs[hops] >> 1)),
            f"{way} fiber": channel["fiber"],
            **band,
            f"{way} {number_heading(plan)}": channel["wavelength"],
            f"{way} frequency THz": channel["frequency_thz"],
            **({f"{way} n": of_segments(quality.n, hops)} if quality else {}),
        }

    kinds = tables["converters"]["kind"].combine_chunks().dictionary_encode()
    kind = np.full(len(order), _NONE, np.int8)
    kind[_converter_patches(plan)] = kinds.indices.to_numpy()
    columns = {
        "Site": coded(sites.names, node),
        "Action": coded(list(ACTIONS), action),
        "Service": coded(list(plan.services.ids), path >> 1),
        "Role": coded(list(ROLES), path & 1),
        **_work_columns(plan, hop[order]),
        **({"Mode": mode_names(plan, path >> 1)} if quality else {}),
        **width_columns(plan, path >> 1),
        **({"m": of_segments(quality.m, hop[order])} if quality else {}),
        **side("In", "From", hop_in, network.arc_tail),
        **side("Out", "To", hop_out, network.arc_head),
        "Converter": coded(kinds.dictionary, kind[order]),
    }
    formats = {f"{way} frequency THz": THZ for way in ("In", "Out")}
    if plan.services.has_reach.any():
        # Where a segment begins: how far the light then goes.
        km = np.full(len(arcs), np.nan)
        km[plan.starts_segment] = plan.segment_km
        columns["Segment km"], formats["Segment km"] = pa.array(km[hop_out], mask=hop_out == _NONE), KM
    ids, firsts = sites.id_columns(Site=node), np.flatnonzero(np.diff(node, prepend=_NONE))
    return Worksheet("Patch list", columns | ids, formats, groups=firsts, unprinted=ids)


def _work_columns(plan: Plan, hops: Array) -> dict[str, pa.Array]:
    """Several shared backups have one channel, so none of them is connected for good, whether it is kept or new."""
    moved = moved_lightpaths(plan)[plan.hop_path[hops]]
    kept = plan.services.kept[plan.hop_path[hops] >> 1] & ~moved
    now, on_failure, already = np.arange(len(WHEN), dtype=np.int8)
    when = np.where(plan.hop_shared[hops], on_failure, np.where(kept, already, now))
    marks = {heading: pa.array(each) for heading, each in (("Kept", kept), ("Moved", moved)) if each.any()}
    return {"Connect": coded(list(WHEN), when), **marks}


def _converter_patches(plan: Plan) -> Array:
    """A converter stands where the hop that it feeds begins, or else at the far end of that hop's lightpath."""
    converters = plan.converters
    at_start = converters.node == plan.network.arc_tail[plan.paths.items[converters.after]]
    ends = len(plan.hop_path) + np.searchsorted(np.flatnonzero(plan.paths.sizes), plan.hop_path[converters.after])
    return np.where(at_start, converters.after, ends)
