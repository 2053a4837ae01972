"""An availability as flat Arrow tables. What is blocked has a row without figures."""

import numpy as np
import pyarrow as pa

from wdm_algos.model import Array, Status
from wdm_algos.model.availability import Availability, Enclosure, Shortfall
from wdm_algos.model.identity import plan_id
from wdm_algos.model.losses import client_values, service_values
from wdm_algos.model.traffic import MIN_AVAILABILITY, traffic_of
from wdm_io.folder.resilience.columns import described, risk_ids, risk_kinds
from wdm_io.folder.tables import floats, pick
from wdm_io.schema.beyond import AVAILABILITY_TABLES

SERVICES, CLIENTS, PAIRS = TABLES = tuple(AVAILABILITY_TABLES)
MEETS = "meets_min_availability"


def availability_tables(found: Availability) -> dict[str, pa.Table]:
    plan, traffic = found.plan, traffic_of(found.plan)
    services = described(plan, plan.services, "service_id", np.arange(len(plan.services)))
    services |= _figures(plan.status, service_values(plan, traffic), found.services, found.service_shortfall)
    tables = {SERVICES: pa.table(services), PAIRS: _pairs(found)}
    if plan.clients is not None:
        clients = described(plan, plan.clients, "client_id", np.arange(len(plan.clients)))
        clients |= _figures(plan.client_status, client_values(plan, traffic), found.clients, found.client_shortfall)
        tables[CLIENTS] = pa.table(clients)
    own_id = plan_id(plan)
    return {name: AVAILABILITY_TABLES[name].table(table, own_id) for name, table in tables.items()}


def _figures(status: Array, value: Array, enclosure: Enclosure, shortfall: Shortfall) -> dict[str, pa.Array]:
    return {
        "status": pick(Status.texts(), status),
        "value": pa.array(value, mask=status == Status.BLOCKED),
        "availability_low": floats(enclosure.low),
        "availability_high": floats(enclosure.high),
        "downtime_minutes": floats(enclosure.downtime_minutes),
        MIN_AVAILABILITY: floats(shortfall.minimum),
        MEETS: pa.array(~shortfall.below, mask=np.isnan(shortfall.minimum)),
    }


def _pairs(found: Availability) -> pa.Table:
    network, pairs, ids = found.plan.network, found.worst_pairs, risk_ids(found.plan.network)
    no_clients = np.full(len(pairs.first), found.plan.clients is None)
    return pa.table(
        {
            "rank": np.arange(1, len(pairs.first) + 1, dtype=np.int64),
            "first_kind": risk_kinds(network, pairs.first),
            "first_risk": pick(ids, pairs.first),
            "second_kind": risk_kinds(network, pairs.second),
            "second_risk": pick(ids, pairs.second),
            "value_lost": floats(pairs.value_lost),
            "services_lost": pairs.services_lost.astype(np.int64),
            "protected_lost": pairs.protected_lost.astype(np.int64),
            "clients_lost": pa.array(pairs.clients_lost.astype(np.int64), mask=no_clients),
            "probability": floats(pairs.probability),
        }
    )
