"""A command's help, with its options under their topics."""

from typing import Any

from typer.core import TyperCommand

# An option that is not named here stands under the last heading.
_TOPICS = {
    "Arguments": "network file source target",
    "Growth": "years growth first_year",
    "Input": "services all_pairs channel_rate column twins node_table span_table lit keep drop_missing retire strict",
    "Output": "output no_report as_json",
    "Links and spectrum": "wavelengths fibers grid bands slots first_thz spacing_ghz directed",
    "Protection": "protection disjoint tunable allow_unprotected sharing",
    "Routes": "routing protected_share max_km max_hops max_stretch max_latency_ms demand_limits reroute",
    "Reach and converters": "reach_km route_factor max_converters",
    "Equipment": "equipment demand_scale margin_db noise_figure_db launch_dbm span_km add_drop_osnr_db",
    "Clients": "grooming max_legs",
    "GNPy as the line model": "line line_library sim_params",
    "Cost": "prices systems max_fibers link_model",
    "Search": "algorithm algorithms own_routes minimize bound seed iterations time_limit",
    "Other options": "",
}
_FEW = 20  # so many are found as quickly in one list


class TopicHelp(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        records = {each.name: record for each in self.get_params(ctx) if (record := each.get_help_record(ctx))}
        if len(records) <= _FEW:
            super().format_options(ctx, formatter)
            return
        for topic, names in _TOPICS.items():
            if listed := [records.pop(name) for name in names.split() or list(records) if name in records]:
                with formatter.section(topic):
                    formatter.write_dl(listed)
