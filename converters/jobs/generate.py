"""The folder of a generated instance."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa

from wdm_algos.errors import InputError
from wdm_algos.model import Network, Ragged, Services
from wdm_io.drawing.annotation import annotate_network
from wdm_io.drawing.gephi import gephi_pieces
from wdm_io.folder.tables import services_table
from wdm_io.formats.parquet import write_parquet
from wdm_io.storage.safe_read import intact, read_together, recover
from wdm_io.storage.safe_write import staging, write_text

NETWORK, SERVICES, ROUTED = "network.graphml", "services.parquet", "services.routed.parquet"
# It says how the instance was made, and so marks the other files as ours to replace.
RECIPE = "instance.json"


def check_instance_folder(folder: Path) -> None:
    """Refuse a folder in which an instance would replace anything but an earlier instance."""
    if folder.exists() and not folder.is_dir():
        raise InputError("this is a file", "Give a folder to -o.", str(folder))
    recover(folder)
    read_together([folder / RECIPE], lambda: _check_files(folder))


def _check_files(folder: Path) -> None:
    try:
        ours = list(json.loads(intact(folder / RECIPE).read_bytes())["files"])
    except (OSError, ValueError, KeyError, TypeError):
        ours = []
    for name in (NETWORK, SERVICES, ROUTED, RECIPE):
        if intact(folder / name).exists() and name not in ours:
            cure = "Move it, or give another folder to -o."
            raise InputError("this file is not from wdm generate, and would be replaced", cure, str(folder / name))


def write_instance(folder: Path, network: Network, services: Services, recipe: Mapping[str, Any]) -> dict[str, Any]:
    """Write the network and its services, those also with their routes if they have any. Returns the summary."""
    check_instance_folder(folder)
    tables = {SERVICES: _table(network, replace(services, given=Ragged.empty(2 * len(services))))}
    if len(services.given.items):
        tables[ROUTED] = _table(network, services)
    sizes = {"nodes": len(network.nodes), "links": len(network.links), "services": len(services)}
    summary = {**sizes, **recipe, "files": [NETWORK, *tables, RECIPE]}
    with staging(folder, [ROUTED]) as new:
        _check_files(folder)  # another wdm may have written there meanwhile
        write_text(new / NETWORK, gephi_pieces(annotate_network(network)))
        for name, table in tables.items():
            write_parquet(table, new / name)
        write_text(new / RECIPE, json.dumps(summary, indent=2) + "\n")
    return summary


def _table(network: Network, services: Services) -> pa.Table:
    """What no service asks for is left out, so that the options of `wdm plan` can still set it."""
    unused = [name for name in ("protection", "disjoint", "tunable") if not getattr(services, name).any()]
    table = services_table(network, services)
    return table.select([name for name in table.column_names if name not in ("demand_id", *unused)])
