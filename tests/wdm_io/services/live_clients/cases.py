"""A ring with a chord, a catalogue of two modes, and ways to plan clients on them and to look at the result."""

from collections import defaultdict

import wdm
from tests.helpers import put
from tests.wdm_io.services.lit.cases import RING
from wdm_io.folder.keeping import read_problem

# Each link has 100 km, and so 0.49 ms. A service takes two transceivers, and costs 2 in "slow" and 6 in "fast".
MODES = "mode,gbps,width_ghz,cost,max_clients\nslow,100,50,1,{ports}\nfast,300,50,3,\n"
HEAD = "service_id,source,target,demand,count"
LIT = "id,source,target,route,wavelength,mode,clients"


def _files(services, lit, more, ports):
    put("net.csv", RING), put("modes.csv", MODES.format(ports=ports))
    services = services and put("new.csv", "\n".join([HEAD + more, *services.split()]) + "\n")
    return services or None, lit and put("lit.csv", "\n".join([LIT, *lit]) + "\n")


def task(services=None, keep=None, lit=None, more="", ports=10, drop_missing=False, **options):
    services, lit = _files(services, lit, more, ports)
    problem = read_problem("net.csv", services, getattr(keep, "plan", keep), drop_missing, lit=lit)
    return problem.task(wdm.Options(equipment="modes.csv", **options))


def planned(services=None, keep=None, lit=None, more="", ports=10, drop_missing=False, **options):
    """Spaces part the rows of `services`, and `more` names their further columns."""
    services, lit = _files(services, lit, more, ports)
    problem = wdm.read("net.csv", services, keep=keep, drop_missing=drop_missing, lit=lit)
    return wdm.plan(problem, equipment="modes.csv", iterations=1, **options)


def legs(found):
    """By client, for a result or a task."""
    clients = found.plan.clients if isinstance(found, wdm.Result) else found.services
    return {clients.ids[row]: " ".join(client.legs) for row, client in clients.clients.items()}


def routes(result):
    nodes = defaultdict(str)
    for hop in result.tables["hops"].to_pylist():
        if hop["role"] == "working":
            nodes[hop["service_id"]] = (nodes[hop["service_id"]] or hop["from_node"]) + hop["to_node"]
    return dict(nodes)


def told(found):
    return " ".join(
        found.summary["notes"] + found.summary["warnings"] if isinstance(found, wdm.Result) else found.notes
    )
