"""What a workbook calls each node."""

from collections import Counter

import numpy as np
import pyarrow as pa

from wdm_algos.model import Array, Network, Services
from wdm_io.raw.text import join_names


class SiteNames:
    """People know a site by its label. One that could mean another node too gets the id in brackets."""

    def __init__(self, network: Network) -> None:
        ids = [node.id for node in network.nodes]
        labels = [node.label or node.id for node in network.nodes]
        bearers = Counter(name for pair in zip(ids, labels, strict=True) for name in set(pair))
        names = [
            label if label == name or bearers[label] == 1 else f"{label} ({name})"
            for name, label in zip(ids, labels, strict=True)
        ]
        self.ids, self.names = pa.array(ids, pa.string()), pa.array(names, pa.string())
        self.differ_from_ids = names != ids
        self.ranks = np.argsort(np.argsort([name.casefold() for name in names], kind="stable"))  # in the alphabet

    def id_columns(self, **nodes: Array) -> dict[str, pa.Array]:
        """Columns with the ids of the plan's tables, unless those are the names anyway."""
        if not self.differ_from_ids:
            return {}
        return {f"{heading} id": coded(self.ids, each) for heading, each in nodes.items()}


def coded(names: pa.Array | list[str], codes: Array) -> pa.Array:
    """The name of each code, and nothing for -1."""
    codes = pa.array(codes, pa.int32(), mask=codes < 0)
    return pa.DictionaryArray.from_arrays(codes, pa.array(names, pa.string()))


def rule_columns(services: Services, table: pa.Table, sites: SiteNames) -> dict[str, pa.Array]:
    names = dict(zip(sites.ids.to_pylist(), sites.names.to_pylist(), strict=True))
    texts: dict[str, list[str | None]] = {heading: [None] * len(services) for heading in ("Via", "Avoid")}
    for service, rule in services.rules.items():
        for heading, ids, mark in (("Via", rule.via, " > "), ("Avoid", rule.avoid, "; ")):
            texts[heading][service] = join_names((names.get(name, name) for name in ids), mark) or None
    lists = {heading: pa.array(each, pa.string()) for heading, each in texts.items()}
    return {"Latency limit ms": table["max_latency_ms"], **lists, "Diversity groups": table["diversity_group"]}
