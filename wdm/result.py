"""What the calls of the Python API return."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any
from warnings import warn

import pyarrow as pa

from converters.figures import Kind, check_choices, require_matplotlib
from converters.jobs.checked_plans import checked
from wdm.keywords import naming_keywords
from wdm_algos.model import Network, Plan, Status
from wdm_algos.notes import plain_notes, warnings_among
from wdm_algos.objective import what_is_proven
from wdm_algos.verify.failures import Failure
from wdm_io.drawing.annotation import annotate_plan
from wdm_io.drawing.layout import node_positions
from wdm_io.drawing.networkx_export import networkx_graph
from wdm_io.folder.summary import plan_summary
from wdm_io.folder.tables import plan_tables
from wdm_io.problem import Problem

if TYPE_CHECKING:
    import networkx
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Result:
    """A checked plan, with all that its folder would hold. Each figure is that of summary.json with the same name.

    >>> import wdm
    >>> line = wdm.read({"source": ["A", "B"], "target": ["B", "C"]}, {"source": ["A"], "target": ["C"]})
    >>> result = wdm.plan(line)
    >>> result.channels, result.converters, result.optimal, result.tables["services"]["working_path"].to_pylist()
    (2, 0, True, ['A>B>C'])
    """

    plan: Plan
    problem: Problem | None = None
    node_data: Mapping[str, Any] = field(default_factory=dict)  # further attributes of the graph, by node
    options: Mapping[str, Any] = field(default_factory=dict)  # further options of the summary

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The figures of summary.json, with the `notes` on what was assumed and the `warnings`."""
        summary = plan_summary(self.plan)
        reading = self.problem.reading.as_options() if self.problem else {}
        return summary | {"options": summary["options"] | reading | dict(self.options)}

    @cached_property
    def tables(self) -> dict[str, pa.Table]:
        """The Arrow tables "summary", "nodes", "links", "services", "demands", "hops", "converters",
        "channels" and "failures".

        With equipment there are also "modes", "segments", "transceivers" and "spans". With prices there are "bill",
        "prices" and "spans", and with WDM systems "systems" and "fibers". With clients there are "clients" and "legs".
        """
        return plan_tables(self.plan, node_positions(self.plan.network))

    @cached_property
    def graph(self) -> "networkx.MultiGraph":
        """One edge for each link, keyed by its id, with the input's attributes and the `wdm_*` ones."""
        return networkx_graph(annotate_plan(self.plan, self.node_data))

    @property
    def plan_id(self) -> str:
        """The id that every table has: the option `name`, or else one that follows from the input and the options."""
        return self.summary["plan_id"]

    @property
    def network(self) -> Network:
        """The network as planned, in which every link states its fibers and their wavelengths."""
        return self.plan.network

    @property
    def services(self) -> int:
        """The number of services. It is the sum of `planned`, `unprotected` and `blocked`."""
        return len(self.plan.services)

    @property
    def planned(self) -> int:
        """The services that are carried as asked."""
        return self.plan.count(Status.PLANNED)

    @property
    def unprotected(self) -> int:
        """The services that are carried without the protection that they asked for."""
        return self.plan.count(Status.UNPROTECTED)

    @property
    def blocked(self) -> int:
        """The services that are not carried. The table "services" has the reason for each."""
        return self.plan.count(Status.BLOCKED)

    @property
    def converters(self) -> int:
        """The wavelength converters, regenerators included."""
        return self.summary["converters"]

    @property
    def converters_lower_bound(self) -> int:
        """No plan on the same routes has fewer converters."""
        return self.summary["converters_lower_bound"]

    @property
    def regenerators(self) -> int:
        """The converters on the way of services that have a reach or a mode."""
        return self.summary["regenerators"]

    @property
    def converter_sites(self) -> int:
        """The nodes that have a converter."""
        return self.summary["converter_sites"]

    @property
    def converter_sites_lower_bound(self) -> int | None:
        """No plan has fewer converter sites. None unless the sites were minimized."""
        return self.summary["converter_sites_lower_bound"]

    @property
    def channels(self) -> int:
        """The channels, or slots, in use over all links."""
        return self.summary["channels"]

    @property
    def fibers(self) -> int:
        """The fiber pairs over all links."""
        return self.summary["fibers"]

    @property
    def fiber_km(self) -> float | None:
        """The length of all fiber pairs. None where a link has no length."""
        return self.summary["fiber_km"]

    @property
    def wavelengths_used(self) -> int:
        """The highest wavelength, or slot, in use."""
        return self.summary["wavelengths_used"]

    @property
    def wavelengths_lower_bound(self) -> int | None:
        """No plan needs fewer wavelengths. None unless the wavelengths were minimized."""
        return self.summary["wavelengths_lower_bound"]

    @property
    def sharing_factor(self) -> float | None:
        """The hops of shared backups for each channel that they take. None without shared backups."""
        return self.summary["sharing_factor"]

    @property
    def transceivers(self) -> int | None:
        """The transceivers, those in regenerators included. None without equipment."""
        return self.summary.get("transceivers")

    @property
    def cost(self) -> float | None:
        """The whole cost under prices, and otherwise that of the transceivers. None without either."""
        return self.summary.get("cost")

    @property
    def cost_to_buy(self) -> float | None:
        """The part of `cost` that the kept and lit services do not have already."""
        return self.summary.get("cost_to_buy")

    @property
    def bill(self) -> pa.Table | None:
        """The table "bill", by item, part and place. It adds up to `cost`. None unless the cost was minimized."""
        return self.tables.get("bill")

    @property
    def prices(self) -> pa.Table | None:
        """The table "prices", as they were used. None unless the cost was minimized."""
        return self.tables.get("prices")

    @property
    def cost_lower_bound(self) -> float | None:
        """No plan that carries every demand as asked costs less. None without equipment or prices."""
        return self.summary.get("cost_lower_bound")

    @property
    def gbps_asked(self) -> float | None:
        """The sum of the demands. None without equipment."""
        return self.summary.get("gbps_asked")

    @property
    def gbps_carried(self) -> float | None:
        """The part of `gbps_asked` that is carried. None without equipment."""
        return self.summary.get("gbps_carried")

    @property
    def clients(self) -> pa.Table | None:
        """The table "clients", with the status of each. The summary has its length. None without clients."""
        return self.tables.get("clients")

    @property
    def legs(self) -> pa.Table | None:
        """The table "legs": the services that each client rides. The summary has its length. None without clients."""
        return self.tables.get("legs")

    @property
    def clients_planned(self) -> int | None:
        """The clients that are carried as asked. None without clients, like the figures that follow."""
        return self.summary.get("clients_planned")

    @property
    def clients_unprotected(self) -> int | None:
        """The clients that are carried without the protection that they asked for."""
        return self.summary.get("clients_unprotected")

    @property
    def clients_blocked(self) -> int | None:
        """The clients that are not carried. Each also counts among the `blocked` services."""
        return self.summary.get("clients_blocked")

    @property
    def clients_kept(self) -> int | None:
        """The clients that rode the same services before this plan."""
        return self.summary.get("clients_kept")

    @property
    def client_services(self) -> int | None:
        """The carried services that are for clients."""
        return self.summary.get("client_services")

    @property
    def spare_gbps(self) -> float | None:
        """What the `client_services` have left."""
        return self.summary.get("spare_gbps")

    @property
    def hubs(self) -> int | None:
        """The nodes at which any client changes services."""
        return self.summary.get("hubs")

    @property
    def optimal(self) -> bool:
        """Whether nothing is blocked and the plan's first aim is proven. `proof` says which aim that is."""
        return bool(self.plan.optimal)

    @property
    def proof(self) -> str:
        """What `optimal` covers, such as "optimal: fewest converters possible"."""
        return what_is_proven(self.plan)

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C ended the search. The plan is valid all the same."""
        return bool(self.plan.interrupted)

    @property
    def notes(self) -> list[str]:
        """What was assumed."""
        return plain_notes(self.plan.notes)

    @property
    def warnings(self) -> list[str]:
        """What may not be as it was meant."""
        return warnings_among(self.plan.notes)

    @naming_keywords
    def plot(
        self, kind: Kind = "map", *, ax: "Axes | None" = None, width_mm: float | None = None, names: bool = True
    ) -> "Figure":
        """The "map" or the "spectrum" of `wdm plot`, as a figure of Matplotlib. It needs the extra `plot`.

        With `ax`, it is drawn in those axes, and their figure is returned. Otherwise the figure is a new one, of
        88 mm or `width_mm`, and its `savefig` writes what the command writes.
        """
        check_choices(kind, width_mm)
        require_matplotlib()
        from converters.figures.plan_figure import plan_figure

        figure, notes = plan_figure(checked(self.plan, self.options), kind, width_mm, names, ax)
        for warning in warnings_among(notes):
            warn(warning, stacklevel=3)
        return figure

    def __repr__(self) -> str:
        return f"Result({self.plan!r})"

    def _repr_html_(self) -> str:
        from wdm.views import result_view

        return result_view(self.plan, self.options)


@dataclass(frozen=True)
class Verification:
    """What `verify` found. It is true if the plan is valid."""

    faults: list[str]
    """A sentence for each broken rule. Of many faults of one kind, the first few stand for all."""
    worst_failure: Failure | None = None
    """The failure that loses most, with its `risk`, `switched`, `lost`, `lost_services` and `lost_clients`."""

    @property
    def valid(self) -> bool:
        return not self.faults

    def __bool__(self) -> bool:
        return self.valid
