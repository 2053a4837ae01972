"""Modules and names that a release offered and that now stand elsewhere. Their old imports keep working."""

import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

# The old module gives every name of the new one.
MODULES = {
    "converters.comparison": "converters.jobs.compare",
    "converters.conversion": "converters.jobs.convert",
    "converters.description": "converters.jobs.info",
    "converters.designs": "converters.jobs.design",
    "converters.flags": "converters.commands.flags",
    "converters.instances": "converters.jobs.generate",
    "converters.outcome": "converters.commands.outcome",
    "converters.pipeline": "converters.jobs.plan",
    "converters.rings": "converters.jobs.ring",
    "converters.study.jobs": "converters.study.messages",
    "converters.study.running": "converters.jobs.study",
    "converters.study.worker": "converters.jobs.study_worker",
    "converters.terminal": "converters.commands.terminal",
    "wdm_algos.channels": "wdm_algos.kernels.channels",
    "wdm_algos.compiled": "wdm_algos.jit.compiled",
    "wdm_algos.exact.bounds": "wdm_algos.bounds.plan_bounds",
    "wdm_algos.exact.columns": "wdm_algos.bounds.columns",
    "wdm_algos.exact.highs": "wdm_algos.solvers.column_master",
    "wdm_algos.exact.lane_loads": "wdm_algos.bounds.lane_loads",
    "wdm_algos.exact.peak_load": "wdm_algos.bounds.peak_load",
    "wdm_algos.exact.pieces": "wdm_algos.bounds.pieces",
    "wdm_algos.exact.solver": "wdm_algos.solvers.own_process",
    "wdm_algos.exact.stars": "wdm_algos.bounds.stars",
    "wdm_algos.exact.ties": "wdm_algos.bounds.ties",
    "wdm_algos.exact.trees": "wdm_algos.bounds.trees",
    "wdm_algos.exact.wavelength_bounds": "wdm_algos.bounds.wavelength_bounds",
    "wdm_algos.fibers": "wdm_algos.model.fibers",
    "wdm_algos.graph": "wdm_algos.kernels.graph",
    "wdm_algos.integer_program": "wdm_algos.solvers.integer_program",
    "wdm_algos.model.features": "wdm_algos.features",
    "wdm_algos.model.narrowing": "wdm_algos.narrowing",
    "wdm_algos.model.proof": "wdm_algos.objective",
    "wdm_algos.negotiate.aims": "wdm_algos.negotiate.search.engine_run",
    "wdm_algos.negotiate.search": "wdm_algos.negotiate.moves.negotiation",
    "wdm_algos.negotiate.setup": "wdm_algos.negotiate.moves.auction",
    "wdm_algos.negotiate.vectors": "wdm_algos.jit.primitives",
    "wdm_algos.negotiate.lighting": "wdm_algos.dimensioning.fewest_fibers",
    "wdm_algos.negotiate.lighting_for_cost": "wdm_algos.dimensioning.cheapest_fibers",
    "wdm_algos.routing.sparing": "wdm_algos.dimensioning.rerouting",
    "wdm_algos.routing.advice": "wdm_algos.dimensioning.advice",
    "wdm_algos.modes.advice": "wdm_algos.dimensioning.advice",
    "wdm_algos.exact.within_limits": "wdm_algos.exact.formulations",
    "wdm_algos.sites": "wdm_algos.dimensioning.sites",
    "wdm_algos.sites.cover": "wdm_algos.dimensioning.sites.cover",
    "wdm_algos.sites.planning": "wdm_algos.dimensioning.sites.planning",
    "wdm_algos.sites.route_test": "wdm_algos.dimensioning.sites.route_test",
    "wdm_algos.sites.swapping": "wdm_algos.dimensioning.sites.swapping",
    "wdm_algos.sites.zones": "wdm_algos.dimensioning.sites.zones",
    "wdm_algos.risks": "wdm_algos.model.risks",
    "wdm_algos.routing.search": "wdm_algos.routing.path_search",
    "wdm_algos.sharing": "wdm_algos.kernels.sharing",
    "wdm_algos.step_compiler": "wdm_algos.jit.tuned.step_compiler",
    "wdm_algos.topology.trial": "wdm_algos.topology.topology_search",
    "wdm_io.annotation": "wdm_io.drawing.annotation",
    "wdm_io.contents": "wdm_io.lone_file",
    "wdm_io.demands": "wdm_io.services.demand_merging",
    "wdm_io.detect": "wdm_io.formats.detect",
    "wdm_io.document": "wdm_io.raw.document",
    "wdm_io.expansion": "wdm_io.services.single_services",
    "wdm_io.fields": "wdm_io.raw.field_names",
    "wdm_io.files": "wdm_io.raw.files",
    "wdm_io.formats.gephi": "wdm_io.drawing.gephi",
    "wdm_io.formats.graphml": "wdm_io.formats.graphml.reading",
    "wdm_io.formats.graphml_writer": "wdm_io.formats.graphml.writing",
    "wdm_io.formats.grid": "wdm_io.formats.header_row",
    "wdm_io.formats.sndlib_export": "wdm_io.network.sndlib_export",
    "wdm_io.formats.sndlib_native": "wdm_io.formats.sndlib.native_format",
    "wdm_io.formats.sndlib_solution": "wdm_io.folder.sndlib_solution",
    "wdm_io.formats.sndlib_xml": "wdm_io.formats.sndlib.xml_format",
    "wdm_io.formats.yed": "wdm_io.drawing.yed",
    "wdm_io.formats.yed_drawing": "wdm_io.drawing.yed_update",
    "wdm_io.formats.yed_graphics": "wdm_io.formats.graphml.yed_graphics",
    "wdm_io.keep": "wdm_io.services.kept_services",
    "wdm_io.layout": "wdm_io.drawing.layout",
    "wdm_io.limits": "wdm_io.raw.limits",
    "wdm_io.link_data": "wdm_io.network.link_fields",
    "wdm_io.link_table": "wdm_io.network.link_table",
    "wdm_io.names": "wdm_io.network.names",
    "wdm_io.networks": "wdm_io.network.build",
    "wdm_io.orders": "wdm_io.services.orders",
    "wdm_io.routers": "wdm_io.design_lightpaths",
    "wdm_io.routes": "wdm_io.services.given_routes",
    "wdm_io.safe_write": "wdm_io.storage.safe_write",
    "wdm_io.service_table": "wdm_io.services.service_table",
    "wdm_io.styles": "wdm_io.drawing.styles",
    "wdm_io.table": "wdm_io.raw.table",
    "wdm_io.text": "wdm_io.raw.text",
    "wdm_io.twins": "wdm_io.network.twins",
    "wdm_io.values": "wdm_io.raw.values",
    "wdm_algos.kernels.child_process": "wdm_algos.child_process",
    "wdm_algos.kernels.compiled": "wdm_algos.jit.compiled",
    "wdm_algos.kernels.compile_progress": "wdm_algos.jit.compile_progress",
    "wdm_algos.kernels.code_cache": "wdm_algos.jit.tuned.code_cache",
    "wdm_algos.kernels.step_compiler": "wdm_algos.jit.tuned.step_compiler",
    "wdm_algos.kernels.by_reference": "wdm_algos.jit.primitives",
    "wdm_algos.kernels.vectors": "wdm_algos.jit.primitives",
    "wdm_algos.kernels.float_vectors": "wdm_algos.jit.primitives",
    "wdm_algos.model.channels": "wdm_algos.kernels.channels",
    "wdm_algos.model.block_fibers": "wdm_algos.kernels.block_fibers",
    "wdm_algos.model.risk_classes": "wdm_algos.kernels.risk_classes",
    "wdm_algos.model.roles": "wdm_algos.kernels.roles",
    "wdm_algos.model.lengths": "wdm_algos.lengths",
    "wdm_algos.model.reach_notes": "wdm_algos.plan_notes",
    "wdm_io.raw.safe_write": "wdm_io.storage.safe_write",
    "wdm_io.raw.swap": "wdm_io.storage.swap",
    "wdm_io.raw.folder_lock": "wdm_io.storage.folder_lock",
    "wdm_io.raw.safe_read": "wdm_io.storage.safe_read",
    "wdm_algos.negotiate.board": "wdm_algos.negotiate.moves.board",
    "wdm_algos.negotiate.lightpaths": "wdm_algos.negotiate.moves.lightpaths",
    "wdm_algos.negotiate.colour": "wdm_algos.negotiate.moves.colour",
    "wdm_algos.negotiate.detour": "wdm_algos.negotiate.moves.detour",
    "wdm_algos.negotiate.reach_detour": "wdm_algos.negotiate.moves.reach_detour",
    "wdm_algos.negotiate.regroup": "wdm_algos.negotiate.moves.regroup",
    "wdm_algos.negotiate.segments": "wdm_algos.negotiate.moves.segments",
    "wdm_algos.negotiate.sites": "wdm_algos.negotiate.moves.sites",
    "wdm_algos.negotiate.sweep": "wdm_algos.negotiate.moves.sweep",
    "wdm_algos.negotiate.visit": "wdm_algos.negotiate.moves.visit",
    "wdm_algos.negotiate.auction": "wdm_algos.negotiate.moves.auction",
    "wdm_algos.negotiate.first_state": "wdm_algos.negotiate.moves.first_state",
    "wdm_algos.negotiate.negotiation": "wdm_algos.negotiate.moves.negotiation",
    "wdm_algos.negotiate.beliefs": "wdm_algos.negotiate.starts.beliefs",
    "wdm_algos.negotiate.candidates": "wdm_algos.negotiate.starts.candidates",
    "wdm_algos.negotiate.balancing": "wdm_algos.negotiate.starts.balancing",
    "wdm_algos.negotiate.packing": "wdm_algos.negotiate.starts.packing",
    "wdm_algos.negotiate.skyline": "wdm_algos.negotiate.starts.skyline",
    "wdm_algos.negotiate.forecast": "wdm_algos.negotiate.starts.belief_start",
    "wdm_algos.negotiate.strata": "wdm_algos.negotiate.starts.partitioning",
    "wdm_algos.negotiate.engine_run": "wdm_algos.negotiate.search.engine_run",
    "wdm_algos.negotiate.converter_search": "wdm_algos.negotiate.search.converter_search",
    "wdm_algos.negotiate.wavelength_search": "wdm_algos.negotiate.search.wavelength_search",
    "wdm_algos.negotiate.polish": "wdm_algos.negotiate.search.polish",
    "wdm_algos.negotiate.team": "wdm_algos.negotiate.search.team",
    "wdm_algos.negotiate.effort": "wdm_algos.negotiate.search.effort",
    "wdm_algos.negotiate.schedule": "wdm_algos.negotiate.search.schedule",
    "wdm_algos.negotiate.parts": "wdm_algos.negotiate.search.parts",
    "wdm_algos.negotiate.forecasting": "wdm_algos.negotiate.search.restart",
    "wdm_algos.exact.renewal": "wdm_algos.exact.regeneration",
    "wdm_algos.exact.seating": "wdm_algos.exact.assignment_program",
    "wdm_algos.modes.quotes": "wdm_algos.modes.pricing",
    "wdm_algos.modes.rationing": "wdm_algos.modes.column_generation",
    "wdm_algos.published.spare_fibers": "wdm_algos.published.further_fibers",
}
# Single names that went another way than their module, by the module's old path.
NAMES = {
    "wdm_algos.kernels.reach:KM_TOLERANCE": "wdm_algos.optics.line:KM_TOLERANCE",
    "wdm_algos.optics.quality:PLANCK": "wdm_algos.optics.span_noise:PLANCK",
    "wdm_algos.optics.quality:CARRIER_HZ": "wdm_algos.optics.span_noise:CARRIER_HZ",
    "wdm_algos.optics.quality:BAND_HZ": "wdm_algos.optics.span_noise:BAND_HZ",
    "wdm_algos.optics.quality:DISPERSION": "wdm_algos.optics.span_noise:DISPERSION",
    "wdm_algos.optics.quality:NONLINEARITY": "wdm_algos.optics.span_noise:NONLINEARITY",
    "wdm_algos.optics.quality:REFERENCE_BAUD": "wdm_algos.optics.span_noise:REFERENCE_BAUD",
    "wdm_algos.optics.quality:ROADM_DBM": "wdm_algos.optics.span_noise:ROADM_DBM",
    "wdm_algos.optics.quality:LEAST_SPAN_LOSS_DB": "wdm_algos.optics.span_noise:LEAST_SPAN_LOSS_DB",
    "wdm_algos.optics.quality:USUAL_SPAN_KM": "wdm_algos.optics.spans:USUAL_SPAN_KM",
    "wdm_algos.optics.quality:SHORTEST_SPAN_KM": "wdm_algos.optics.spans:SHORTEST_SPAN_KM",
    "wdm_algos.optics.quality:span_counts": "wdm_algos.optics.spans:span_counts",
    "wdm_algos.budget:Budget": "wdm_algos.stop:Stop",
    "wdm_algos.negotiate:negotiate": "wdm_algos.dimensioning.fibers:negotiate",
    "wdm_algos.negotiate:default_sweeps": "wdm_algos.negotiate.search.effort:default_sweeps",
    "wdm_algos.bounds.plan_bounds:with_bounds": "wdm_algos.objective:with_bounds",
    "wdm_algos.model.fibers:unstated_fibers": "wdm_algos.objective:unstated_fibers",
    "wdm_algos.negotiate:FIXED_AND_SHARED": "wdm_algos.negotiate.search.effort:FIXED_AND_SHARED",
    "wdm_algos.negotiate:FIXED_ROUTES": "wdm_algos.negotiate.search.effort:FIXED_ROUTES",
    "wdm_algos.negotiate:FREE_AND_SHARED": "wdm_algos.negotiate.search.effort:FREE_AND_SHARED",
    "wdm_algos.negotiate:FREE_ROUTES": "wdm_algos.negotiate.search.effort:FREE_ROUTES",
    "wdm_algos.negotiate:WAVELENGTHS": "wdm_algos.negotiate.search.effort:WAVELENGTHS",
    "wdm_algos.exact.lane_loads:Lanes": "wdm_algos.bounds.lane_loads:CertainLoads",
    "wdm_algos.exact.solver:Outcome": "wdm_algos.solvers.own_process:SolverOutcome",
    "wdm_algos.exact.solver:Task": "wdm_algos.solvers.own_process:SolverTask",
    "wdm_algos.exact.stars:Graph": "wdm_algos.bounds.stars:StarGraph",
    "wdm_algos.exact.stars:Search": "wdm_algos.bounds.stars:StarSearch",
    "wdm_algos.exact.trees:Traffic": "wdm_algos.bounds.trees:TreeTraffic",
    "wdm_algos.negotiate.search:Search": "wdm_algos.negotiate.moves.negotiation:Negotiation",
    "wdm_algos.negotiate.setup:Problem": "wdm_algos.negotiate.moves.auction:Auction",
    "wdm_algos.published.cfz:Search": "wdm_algos.published.cfz:LayeredSearch",
    "wdm_algos.published.sequential:Problem": "wdm_algos.published.sequential:Sequencer",
    "wdm_algos.published.two_searches:Job": "wdm_algos.published.two_searches:PairRouting",
    "wdm_algos.routing.ledger:Lanes": "wdm_algos.routing.ledger:LaneBooks",
    "wdm_algos.routing.router:Layout": "wdm_algos.routing.router:RouteLayout",
    "wdm_algos.routing.search:Search": "wdm_algos.routing.path_search:PathSearch",
    "wdm_io.document:document_of": "wdm_io.network.own_document:document_of",
    "wdm_algos.negotiate.moves.lightpaths:random_bits": "wdm_algos.kernels.chance:random_bits",
    "wdm_algos.negotiate.moves.lightpaths:happens": "wdm_algos.kernels.chance:happens",
    "converters.commands.outcome:summary_rows": "converters.commands.plan_summary:summary_rows",
    "converters.report.equipment:equipment_rows": "converters.report.equipment:cost_rows",
    "wdm_algos.model.bill:meets_bound": "wdm_algos.former:meets_bound",
    "wdm_io.folder.equipment_facts:cost_gap": "wdm_io.folder.cost_facts:cost_gap",
    "wdm_io.folder.equipment_facts:against_bound": "wdm_io.folder.cost_facts:against_bound",
    "wdm_io.folder.equipment_facts:cost_basis": "wdm_io.folder.cost_facts:cost_basis",
    "wdm_io.folder.band_facts:Articles": "wdm_algos.cost.articles:Articles",
    "wdm_io.folder.equipment_facts:new_cost": "wdm_algos.model.bill:cost_to_buy",
    "wdm_io.folder.summary:format_version": "wdm_io.folder.former_formats:former_version",
    "wdm_io.folder.summary:predates_blocks": "wdm_io.folder.former_formats:predates_blocks",
    "wdm_io.folder.summary:predates_equipment": "wdm_io.folder.former_formats:predates_equipment",
    "wdm_io.folder.summary:predates_reach": "wdm_io.folder.former_formats:predates_reach",
    "wdm_io.folder.tables:BLOCK_COLUMNS": "wdm_io.folder.former_formats:BLOCK_COLUMNS",
    "wdm_io.folder.tables:LATER_COLUMNS": "wdm_io.folder.former_formats:LATER_COLUMNS",
    "wdm_io.folder.tables:REACH_COLUMNS": "wdm_io.folder.former_formats:REACH_COLUMNS",
    "wdm_io.folder.tables:link_channels": "wdm_algos.model.usage:channels_in_use",
    "wdm_io.folder.tables:link_utilization": "wdm_algos.model.usage:link_utilization",
    "wdm_io.folder.tables:node_converters": "wdm_algos.model.usage:node_converters",
    "wdm_io.folder.write:write_text": "wdm_io.storage.safe_write:write_text",
    "wdm_io.formats.networkx_graph:networkx_graph": "wdm_io.drawing.networkx_export:networkx_graph",
    "wdm_io.networks:node_claims": "wdm_io.raw.field_names:node_claims",
    "wdm_io.networks:on_earth": "wdm_io.raw.values:on_earth",
    "wdm_io.problem:read_problem": "wdm_io.folder.keeping:read_problem",
    "wdm_io.styles:link_description": "wdm_io.formats.graphml.yed_graphics:link_description",
    "wdm_io.styles:own_description": "wdm_io.formats.graphml.yed_graphics:own_description",
    "wdm_algos.kernels.code_cache:CacheFolder": "wdm_algos.jit.cache_folder:CacheFolder",
    "wdm_algos.kernels.code_cache:cache_folder": "wdm_algos.jit.cache_folder:cache_folder",
    "wdm_algos.kernels.compiled:FLAGS": "wdm_algos.jit.tuned.decorators:FLAGS",
    "wdm_algos.compiled:FLAGS": "wdm_algos.jit.tuned.decorators:FLAGS",
    "wdm_algos.model.bands:band_warnings": "wdm_algos.plan_notes:band_warnings",
    "wdm_algos.model.kept:check_kept_converters": "wdm_algos.kept_limits:check_kept_converters",
    "wdm_io.raw.doubtful_names:forgiving": "wdm_io.former:forgiving",
    "wdm_io.raw.doubtful_names:doubt_guesses": "wdm_io.former:doubt_guesses",
    "wdm_io.raw.doubtful_names:doubt_lookalikes": "wdm_io.former:doubt_lookalikes",
    "wdm_io.equipment.doubts:doubt_losses": "wdm_io.former:doubt_losses",
    "wdm_io.formats.workbook.sheets:sheet_of": "wdm_io.former:sheet_of",
    "wdm_io.services.widths:widths_in": "wdm_io.former:widths_in",
    "wdm_algos.routing.advice:advise": "wdm_algos.former:advise",
    "wdm_algos.routing.advice:Gain": "wdm_algos.former:Gain",
    "wdm_algos.routing.advice:Advice": "wdm_algos.former:Advice",
    "wdm_algos.modes.advice:advise_on_traffic": "wdm_algos.former:advise_on_traffic",
    "wdm_algos.modes.advice:TrafficGain": "wdm_algos.former:TrafficGain",
    "wdm_algos.exact.symmetry:pin_rivals": "wdm_algos.former:pin_rivals",
    "wdm_algos.exact.seating:Seating": "wdm_algos.exact.assignment_program:AssignmentProgram",
    "wdm_algos.exact.renewal:RenewingSeating": "wdm_algos.exact.regeneration:RegeneratingProgram",
    "wdm_algos.exact.within_limits:improve_within_limits": "wdm_algos.exact.improve:improve",
    "wdm_algos.published.spare_fibers:SpareFibers": "wdm_algos.published.further_fibers:FurtherFibers",
    "wdm_algos.negotiate:warm_up_renewal": "wdm_algos.negotiate:warm_up_regeneration",
    "wdm_algos.negotiate:warm_up_forecast": "wdm_algos.negotiate:warm_up_beliefs",
}


class _OldPaths(MetaPathFinder):
    """Finds the modules of the tables: those that are gone, and those that still exist but lost names."""

    paths = {*MODULES, *(name.partition(":")[0] for name in NAMES)}  # noqa: RUF012 (never changed)

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in self.paths:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.loader is None:
            spec = ModuleSpec(name, None, is_package=any(old.startswith(f"{name}.") for old in self.paths))
        spec.loader = _Forwarding(spec.loader)
        return spec


class _Forwarding(Loader):
    """Loads the module's own code, if it has any, and lets it look up what it lacks."""

    def __init__(self, own: Loader | None) -> None:
        self.own = own

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__
        if self.own:
            module.__loader__ = self.own
            self.own.exec_module(module)

        def names() -> list[str]:
            moved = [name.partition(":")[2] for name in NAMES if name.startswith(f"{old}:")]
            return sorted({*vars(module), *moved, *(dir(import_module(MODULES[old])) if old in MODULES else ())})

        def find(name: str) -> Any:
            if name == "__all__":
                return [name for name in names() if not name.startswith("_")]
            if f"{old}:{name}" in NAMES:
                return pkgutil.resolve_name(NAMES[f"{old}:{name}"])
            if old in MODULES and not name.startswith("__"):
                return getattr(import_module(MODULES[old]), name)
            raise AttributeError(f"module {old!r} has no attribute {name!r}")

        vars(module).update(__getattr__=find, __dir__=names)


def keep_old_imports() -> None:
    if not any(isinstance(finder, _OldPaths) for finder in sys.meta_path):
        sys.meta_path.insert(0, _OldPaths())
