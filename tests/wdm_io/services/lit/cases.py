"""A small network, and ways to light an inventory on it."""

import csv
import io
from collections import defaultdict
from itertools import pairwise

import numpy as np

import wdm
from tests.helpers import put
from wdm_algos.model.kept import kept_part
from wdm_io.folder.keeping import read_problem

# A ring of four with the chord B-D. Each link has one fiber of the default size.
RING = "link_id,source,target,fibers,length_km\nab,A,B,1,100\nbc,B,C,1,100\ncd,C,D,1,100\nda,D,A,1,100\nbd,B,D,1,100\n"
HEAD = "id,source,target,route,"


def lit_task(inventory, network=RING, services=None, column=None, **options):
    services = services and put("new.csv", services)
    problem = wdm.read(put("net.csv", network), services, lit=put("lit.csv", inventory), column=column, twins="apart")
    return problem.task(wdm.Options(**options))


def kept_task(keep, inventory=None, services=None, drop_missing=False, **options):
    services, lit = services and put("new.csv", services), inventory and put("lit.csv", inventory)
    return read_problem("net.csv", services, keep, drop_missing, lit=lit).task(wdm.Options(**options))


def held(task):
    """By service: each hop as (link, fiber, lowest slot, slots), those of the working path first."""
    plan, hops = kept_part(task.network, task.services), defaultdict(list)
    for path, arc, *channel in np.array(
        [plan.hop_path, plan.paths.items, plan.fiber, plan.wavelength, plan.hop_slots]
    ).T:
        hops[plan.services.ids[path >> 1]].append((task.network.links[arc >> 1].id, *map(int, channel)))
    return dict(hops)


def warnings(task):
    return " ".join(wdm.api.warnings_among(task.notes))


def as_inventory(result, channel):
    """The services of a plan as CSV, with the `channel` column of its hops for each link."""
    paths = defaultdict(list)
    for hop in result.tables["hops"].to_pylist():
        paths[hop["service_id"], hop["role"]].append(hop)
    rows = result.tables["services"].to_pylist()
    for row in rows:
        for role, prefix in (("working", ""), ("protection", "protection_")):
            hops = paths[row["service_id"], role]
            row |= {prefix + name: ";".join(str(hop[name]) for hop in hops) for name in (channel, "fiber")}
            renewed = (hop for before, hop in pairwise(hops) if hop["segment"] != before["segment"])
            row[f"{prefix}regenerators"] = ";".join(hop["from_node"] for hop in renewed)
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
