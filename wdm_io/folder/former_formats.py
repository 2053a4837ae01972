"""What the folders of earlier releases have, and what they may lack."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa

from wdm_algos.lengths import latency_limits
from wdm_algos.model import Options, Plan, Reason
from wdm_algos.model.bill import demand_sizes
from wdm_algos.model.client_usage import has_clients
from wdm_algos.objective import aim_of
from wdm_algos.objective.aims import COST, SITES
from wdm_algos.optics.segment_quality import segment_quality
from wdm_algos.optics.spans import states_line
from wdm_algos.verify.paths import KM_TOLERANCE
from wdm_algos.verify.segments import DB_TOLERANCE
from wdm_io.folder.spans import SPANS
from wdm_io.folder.summary import listed_files
from wdm_io.folder.tables import LATER_TABLES, OVERVIEWS
from wdm_io.network.band_grid import is_on_band_grid
from wdm_io.schema.plans import definition_of, unstated

# Folders of wdm 0.1 lack these columns of the links.
LATER_COLUMNS = ("capacity", "free")
# Folders from before reach was planned lack these.
REACH_COLUMNS = {"nodes": "max_converters", "services": "reach_km", "hops": "segment"}
# And those from before blocks were planned, these.
BLOCK_COLUMNS = {"links": ("spacing_ghz", "first_thz", "widest_free_block"), "services": ("slots",), "hops": ("slots",)}
# And those from before route rules, these columns of the services.
LIVE_COLUMNS = ("working_ms", "protection_ms", "max_latency_ms", "via", "avoid", "diversity_group")
# And those from before spans and bands, these.
LINE_COLUMNS = {"links": ("bands", "bands_lit"), "hops": ("band",), "segments": ("band", "penalty_db")}
# Any before version 6 may lack these. The value of a service for clients only sums up theirs.
_LATEST_COLUMNS = {"services": ("kept", "value"), "segments": ("width_ghz",)}


def former_version(plan: Plan) -> int:
    """Before version 6, a folder had the oldest version that could hold its plan.

    Version 1 has no regenerator, block or mode, nor this reason or this aim.
    """
    if has_clients(plan):
        return 5
    if _is_priced(plan):
        return 4
    if _has_own_line(plan) or _is_live(plan):
        return 3
    is_newer = plan.regenerates.any() or (plan.reason == Reason.OUT_OF_REACH).any() or aim_of(plan.options) is SITES
    return 2 if is_newer or plan.services.widest > 1 or plan.services.modes else 1


def _is_priced(plan: Plan) -> bool:
    """Version 3 prices transceivers alone, knows no WDM system, and has a fiber on every link."""
    network = plan.network
    has_systems = any(link.is_modular or not link.wavelengths for link in network.links)
    return network.prices is not None or aim_of(plan.options) is COST or has_systems


def _has_own_line(plan: Plan) -> bool:
    """Version 2 has one line system, in the C band, and would work out other margins than the plan's."""
    conditions = (
        plan.services.modes and plan.options.add_drop_osnr_db != Options.add_drop_osnr_db,
        is_on_band_grid(plan),
        plan.network.line_model,
        any(mode.penalties for mode in plan.services.modes),
        plan.services.modes and any(map(states_line, plan.network.links)),
    )
    return any(conditions)


def _is_live(plan: Plan) -> bool:
    """Version 2 has no route rules and no spare transceivers, and every carried service has a mode that closes."""
    services, converters = plan.services, plan.converters
    if ((plan.wavelength[converters.before] == plan.wavelength[converters.after]) & ~plan.regenerates).any():
        return True  # a lit service is regenerated with no reach to call for it
    if services.rules or not np.isnan(latency_limits(services, plan.options)).all() or services.owned is not None:
        return True
    if not services.modes or (demand_sizes(services).all() and not services.kept.any()):
        return False
    segments = segment_quality(plan)
    too_far = segments.km > services.reach[plan.hop_path[segments.first_hop] >> 1] * (1 + KM_TOLERANCE)
    return bool(not demand_sizes(services).all() or (too_far | (segments.margin_db < -DB_TOLERANCE)).any())


def predates_reach(summary: dict[str, Any]) -> bool:
    """Whether the folder may lack the `reach_figures` and the tables' `REACH_COLUMNS`."""
    return summary["format_version"] == 1 and "regenerators" not in summary


def predates_blocks(summary: dict[str, Any]) -> bool:
    """Whether the folder may lack the tables' `BLOCK_COLUMNS`."""
    return "grid" not in summary["options"]


def predates_equipment(summary: dict[str, Any]) -> bool:
    """Whether the folder's graphs may lack `wdm_slot_ghz`."""
    return "equipment" not in summary["options"]


def predates_rules(summary: dict[str, Any]) -> bool:
    """Whether the folder may lack `cost_to_buy` and the tables' `LIVE_COLUMNS`."""
    return "retire" not in summary["options"]


def predates_spans(summary: dict[str, Any]) -> bool:
    """Whether the folder may lack spans.parquet and the tables' `LINE_COLUMNS`."""
    return "bands" not in summary["options"]


def predates_ids(summary: dict[str, Any]) -> bool:
    """Whether the folder lacks `plan_id`, GHz, the tables "summary" and "demands", and columns that do not apply."""
    return summary["format_version"] < 6 and "plan_id" not in summary


def former_tables(summary: dict[str, Any], names: Iterable[str]) -> list[str]:
    """Those of these tables that a folder before version 6 has."""
    lacking = {*OVERVIEWS, *(name for name in LATER_TABLES if f"{name}.parquet" not in listed_files(summary))}
    return [name for name in names if name not in lacking and not (name == SPANS and predates_spans(summary))]


def former_gaps(summary: dict[str, Any], name: str, table: pa.Table) -> set[str]:
    """The columns of today's table that a folder before version 6 may lack."""
    gaps = {*unstated(definition_of(name), table), *_LATEST_COLUMNS.get(name, ())}
    if name == "links" and not any(f"{each}.parquet" in listed_files(summary) for each in LATER_TABLES):
        gaps.update(LATER_COLUMNS)
    if name in REACH_COLUMNS and predates_reach(summary):
        gaps.add(REACH_COLUMNS[name])
    if predates_blocks(summary):
        gaps.update(BLOCK_COLUMNS.get(name, ()))
    if name == "services" and predates_rules(summary):
        gaps.update(LIVE_COLUMNS)
    if predates_spans(summary):
        gaps.update(LINE_COLUMNS.get(name, ()))
    return gaps
