"""summary.json."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from wdm_algos import __version__
from wdm_algos.cost.figures import cost_figures
from wdm_algos.cost.total import has_cost
from wdm_algos.errors import InputError
from wdm_algos.lengths import latency_limits, length_figures
from wdm_algos.model import Options, Plan, Reason, Status
from wdm_algos.model.bill import demand_sizes
from wdm_algos.model.client_usage import client_figures, has_clients
from wdm_algos.notes import plain_notes, warnings_among
from wdm_algos.objective import aim_of
from wdm_algos.objective.aims import COST, SITES
from wdm_algos.optics.segment_quality import segment_quality
from wdm_algos.optics.spans import states_line
from wdm_algos.verify.paths import KM_TOLERANCE
from wdm_algos.verify.segments import DB_TOLERANCE
from wdm_io.network.band_grid import is_on_band_grid
from wdm_io.raw.files import read_bytes
from wdm_io.storage.safe_read import intact, recover
from wdm_io.storage.swap import is_plain_name

FORMAT_VERSION = 5  # the newest that is read
SUMMARY = "summary.json"
# The figures that every plan has, each with its type. Some may be null.
FIGURES: dict[str, type] = {
    **dict.fromkeys(("nodes", "links", "services", "planned", "unprotected", "blocked"), int),
    **dict.fromkeys(("converters", "converters_lower_bound", "channels", "fibers"), int),
    **dict.fromkeys(("wavelengths_used", "wavelengths_lower_bound"), int),
    **dict.fromkeys(("sharing_factor", "fiber_km", "longest_path_km", "worst_stretch"), float),
    "optimal": bool,
    **dict.fromkeys(("regenerators", "converter_sites", "converter_sites_lower_bound"), int),
    "longest_segment_km": float,
}
# And those of a plan with equipment or prices.
BILL_FIGURES: dict[str, type] = {
    "transceivers": int,
    **dict.fromkeys(("cost", "cost_to_buy", "cost_lower_bound", "gbps_asked", "gbps_carried"), float),
}
# And those of a plan with clients.
CLIENT_FIGURES: dict[str, type] = {
    **dict.fromkeys(("clients", "clients_planned", "clients_unprotected", "clients_blocked", "clients_kept"), int),
    **dict.fromkeys(("legs", "hubs", "client_services"), int),
    "spare_gbps": float,
}
STAGES = ("read", "route", "assign", "write")
# The keys that plans have in common. Any other is one of the plan's own figures.
STANDARD_KEYS = [
    *("format_version", "wdm_version", "network", "algorithm", "line", "seed", "directed", "options"),
    *FIGURES,
    *BILL_FIGURES,
    *CLIENT_FIGURES,
    *("currency", "watts", "unpriced"),
    *("interrupted", "seconds", "notes", "warnings", "files", "checksums"),
]


class BrokenPlanError(InputError):
    """The folder holds a plan, but its files cannot be read or contradict each other."""


def format_version(plan: Plan) -> int:
    """The oldest that can hold the plan. Version 1 has no regenerator, block or mode, nor this reason or this aim."""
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


def reach_figures(plan: Plan) -> dict[str, Any]:
    longest = float(plan.segment_km.max()) if len(plan.hop_path) else math.nan
    return {
        "regenerators": int(plan.regenerates.sum()),
        "converter_sites": len(plan.converter_sites),
        "longest_segment_km": round(longest, 3) if math.isfinite(longest) else None,
    }


def counted_figures(plan: Plan) -> dict[str, Any]:
    """The keys that follow from the tables and the options."""
    return {
        "seed": plan.options.seed,
        "directed": plan.options.directed,
        "nodes": len(plan.network.nodes),
        "links": len(plan.network.links),
        "services": len(plan.services),
        **{status.text: plan.count(status) for status in Status},
        "converters": plan.converter_count,
        "channels": plan.channel_count,
        "fibers": sum(len(link.wavelengths) for link in plan.network.links),
        "wavelengths_used": plan.wavelengths_used,
        "sharing_factor": plan.sharing_factor,
        **cost_figures(plan),
        **client_figures(plan),
    }


def plan_summary(plan: Plan) -> dict[str, Any]:
    summary = {
        "format_version": format_version(plan),
        "wdm_version": __version__,
        "network": plan.network.name,
        "algorithm": plan.options.algorithm,
        **({"line": "gnpy" if plan.network.line_model else "builtin"} if plan.services.modes else {}),
        **counted_figures(plan),
        "converters_lower_bound": plan.converters_lower_bound,
        "wavelengths_lower_bound": plan.wavelengths_lower_bound,
        **reach_figures(plan),
        "converter_sites_lower_bound": plan.converter_sites_lower_bound,
        "optimal": plan.optimal,
        "interrupted": plan.interrupted,
        **length_figures(plan),
        **_without_prices(plan),
        **plan.figures,
        "options": asdict(plan.options),
        "seconds": {stage: round(plan.seconds.get(stage, 0.0), 3) for stage in (*STAGES, *plan.seconds)},
        "notes": plain_notes(plan.notes),
        "warnings": warnings_among(plan.notes),
    }
    # Through JSON, so that NumPy's numbers become plain ones.
    return json.loads(json.dumps(summary, default=lambda value: value.tolist()))


def _without_prices(plan: Plan) -> dict[str, float | None]:
    """After a migration without equipment, only converters may be needed, and their cost is not known."""
    if has_cost(plan) or not plan.options.retire:
        return {}
    moved = {each["service_id"] for each in plan.figures.get("moved", ())}
    is_new = ~plan.services.kept | np.array([name in moved for name in plan.services.ids])
    return {"cost_to_buy": None if is_new[plan.converters.service].any() else 0.0}


def summary_text(summary: dict[str, Any]) -> str:
    return json.dumps(summary, indent=2) + "\n"


def read_summary(folder: Path) -> dict[str, Any]:
    """Raises `BrokenPlanError` for a damaged plan, and a plain `InputError` where there is none or a newer one."""
    recover(folder)
    path, again = folder / SUMMARY, "Write the plan again."
    has_tables = intact(folder / "hops.parquet").exists()
    no_plan = InputError("this is no plan folder", "Give the folder of a plan, which has a summary.json.", str(folder))
    if not intact(path).is_file():
        raise BrokenPlanError("the file is missing", again, str(path)) if has_tables else no_plan
    data = read_bytes(intact(path))
    try:
        summary = json.loads(data)
        version = summary["format_version"]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise (BrokenPlanError("this is no summary of a plan", again, str(path)) if has_tables else no_plan) from None
    if type(version) is not int or version < 1:
        raise BrokenPlanError(f"format_version is {version!r}", again, str(path))
    if version > FORMAT_VERSION:
        cause = f"this plan has format version {version}, which is newer than the {FORMAT_VERSION} of wdm {__version__}"
        raise InputError(cause, "Upgrade wdm.", str(folder))
    return summary


def listed_files(summary: dict[str, Any]) -> list[str]:
    """The files that the plan calls its own. Only plain names count, so that none lies outside its folder."""
    names = summary.get("files")
    return list(filter(is_plain_name, names)) if isinstance(names, list) else []
