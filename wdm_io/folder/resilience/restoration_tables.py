"""A restoration as flat Arrow tables. Those with a row for each event or hop come in parts, to bound the memory."""

from collections.abc import Iterable, Iterator
from functools import cached_property, partial

import numpy as np
import pyarrow as pa

from wdm_algos.model import Array, Services, Status
from wdm_algos.model.bands import frequency_thz
from wdm_algos.model.identity import plan_id
from wdm_algos.model.losses import client_values, lost_clients, outcome_counts, risk_losses, service_values
from wdm_algos.model.restoration import Cause, Outcome, Restoration
from wdm_io.folder.resilience.columns import described, risk_ids, risk_kinds
from wdm_io.folder.summary import in_ghz
from wdm_io.folder.tables import joined_rows, pick
from wdm_io.network.band_use import BAND_NAMES, bands_at
from wdm_io.schema.beyond import RESTORATION_TABLES

TABLES = tuple(RESTORATION_TABLES)
_PART = 1 << 17  # rows


class RestorationTables:
    def __init__(self, restoration: Restoration) -> None:
        self.restoration, self.plan = restoration, restoration.plan
        self._names = pa.array(restoration.scenarios.names, pa.string())
        self._services = pa.array(self.plan.services.ids, pa.string())
        self._risks = risk_ids(self.plan.network)
        self._scenario = restoration.scenarios.risks.item_rows  # of each failure
        self._client_failure, self._lost_client = lost_clients(restoration)

    def in_parts(self) -> dict[str, Iterable[pa.Table]]:
        """Every table by name. Each has at least one part, which may be empty."""
        tables: dict[str, Iterable[pa.Table]] = {
            "scenarios": [self.scenarios],
            "steps": map(self.steps, _parts(len(self._scenario))),
            "events": self._events(),
            "restored_hops": self._hops(),
            "risk_losses": [self.risk_losses()],
            "service_losses": [self.service_losses()],
        }
        if (clients := self.plan.clients) is not None:
            tables |= {"lost_clients": self._lost_clients(clients), "client_losses": [self.client_losses(clients)]}
        own_id = plan_id(self.plan)
        return {name: map(partial(RESTORATION_TABLES[name].table, plan_id=own_id), tables[name]) for name in tables}

    @cached_property
    def scenarios(self) -> pa.Table:
        restoration, count = self.restoration, len(self._names)
        return pa.table(
            {
                "scenario": self._names,
                "risks": joined_rows(restoration.scenarios.risks, self._risks, ">"),
                **{outcome.text: restoration.count(outcome) for outcome in Outcome},
                "clients_lost": self._client_counts(self._scenario[self._client_failure], count),
                "value_lost": np.bincount(self._scenario, restoration.value_lost, count).astype(np.float64),
                "surviving_share": restoration.surviving_share,
            }
        )

    def risk_losses(self) -> pa.Table:
        losses = risk_losses(self.restoration)
        failed = np.flatnonzero(losses.failures)
        return pa.table(
            {
                **self._risk_columns(failed),
                "failures": losses.failures[failed],
                "value_lost_mean": losses.mean[failed],
                "value_lost_worst": losses.worst[failed],
            }
        )

    def service_losses(self) -> pa.Table:
        restoration, plan = self.restoration, self.plan
        carried = np.flatnonzero(plan.status != Status.BLOCKED)
        counts = outcome_counts(restoration, restoration.events.service, len(plan.services))
        return pa.table(
            {
                **described(plan, plan.services, "service_id", carried),
                "value": service_values(plan, restoration.traffic)[carried],
                "cut": np.sum(list(counts.values()), axis=0)[carried],
                **{outcome: each[carried] for outcome, each in counts.items()},
            }
        )

    def client_losses(self, clients: Services) -> pa.Table:
        traffic = self.restoration.traffic
        return pa.table(
            {
                **described(self.plan, clients, "client_id", traffic.client),
                "value": client_values(self.plan, traffic)[traffic.client],
                "lost": np.bincount(self._lost_client, minlength=len(clients))[traffic.client],
            }
        )

    def steps(self, part: slice) -> pa.Table:
        """The rows of these failures."""
        risks = self._risk_columns(self.restoration.scenarios.risks.items[part])
        figures = {name: values[part] for name, values in self._step_figures.items()}
        return pa.table(self._when(np.arange(part.start, part.stop)) | risks | figures)

    @cached_property
    def _step_figures(self) -> dict[str, pa.Array | Array]:
        restoration, count = self.restoration, len(self._scenario)
        return {
            **outcome_counts(restoration, restoration.events.failure, count),
            "clients_lost": self._client_counts(self._client_failure, count),
            "value_lost": restoration.value_lost,
        }

    def _events(self) -> Iterator[pa.Table]:
        events, risks = self.restoration.events, self.restoration.scenarios.risks.items
        for part in _parts(len(events.failure)):
            yield pa.table(
                {
                    **self._when(events.failure[part]),
                    "service_id": pick(self._services, events.service[part]),
                    "outcome": pick(Outcome.texts(), events.outcome[part]),
                    "reason": pick([None, *Cause.texts()[1:]], self.restoration.causes[part]),
                    **self._risk_columns(risks[events.failure[part]]),
                }
            )

    def _hops(self) -> Iterator[pa.Table]:
        restoration, plan, network = self.restoration, self.plan, self.plan.network
        events, routes, widths = restoration.events, restoration.routes, plan.services.widths
        hop_event, segment = routes.item_rows, restoration.hop_segment
        nodes = self._risks.slice(len(network.links))
        for part in _parts(len(routes.items)):
            event, arcs, wavelength = hop_event[part], routes.items[part], restoration.wavelength[part]
            slots = widths[events.service[event]]
            thz = frequency_thz(plan.options, wavelength, slots)
            yield pa.table(
                {
                    **self._when(events.failure[event]),
                    "service_id": pick(self._services, events.service[event]),
                    "hop": (np.arange(part.start, part.stop) - routes.start[event] + 1).astype(np.int32),
                    "link_id": pick(self._risks, arcs >> 1),
                    "from_node": pick(nodes, network.arc_tail[arcs]),
                    "to_node": pick(nodes, network.arc_head[arcs]),
                    "fiber": restoration.fiber[part].astype(np.int32, copy=False),
                    "wavelength": wavelength.astype(np.int32, copy=False),
                    "frequency_thz": thz,
                    "segment": segment[part].astype(np.int32, copy=False),
                    "slots": slots,
                    "band": pick(BAND_NAMES, bands_at(thz)),
                    "width_ghz": in_ghz(slots, plan.options),
                }
            )

    def _lost_clients(self, clients: Services) -> Iterator[pa.Table]:
        ids, values = pa.array(clients.ids, pa.string()), client_values(self.plan, self.restoration.traffic)
        for part in _parts(len(self._lost_client)):
            lost = self._lost_client[part]
            columns = {"client_id": pick(ids, lost), "value": values[lost]}
            yield pa.table(self._when(self._client_failure[part]) | columns)

    def _when(self, failures: Array) -> dict[str, pa.ChunkedArray | Array]:
        steps = self.restoration.scenarios.step[failures].astype(np.int64, copy=False)
        return {"scenario": pick(self._names, self._scenario[failures]), "step": steps}

    def _risk_columns(self, risks: Array) -> dict[str, pa.ChunkedArray]:
        return {"kind": risk_kinds(self.plan.network, risks), "risk": pick(self._risks, risks)}

    def _client_counts(self, owner: Array, owners: int) -> pa.Array:
        """Null throughout in a plan without clients."""
        if self.plan.clients is None:
            return pa.nulls(owners, pa.int64())
        return pa.array(np.bincount(owner, minlength=owners), pa.int64())


def _parts(rows: int) -> list[slice]:
    return [slice(first, min(first + _PART, rows)) for first in range(0, max(rows, 1), _PART)]
