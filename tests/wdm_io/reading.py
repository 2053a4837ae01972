"""Reading small tables from text, and looking at what was read."""

from tests.helpers import put
from wdm_algos.model import Options
from wdm_algos.notes import warnings_among
from wdm_io.problem import read_inputs
from wdm_io.raw.reading import Reading

TRIANGLE = "source,target\nA,B\nB,C\nA,C\n"


def problem_of(links, services=None, **reading):
    """Text is the content of a file."""
    network, services = (put(n, x) if isinstance(x, str) else x for n, x in (("l.csv", links), ("s.csv", services)))
    return read_inputs(network, services, Reading.of(**reading))


def links_of(links, **reading):
    """The links, and the warnings as one text."""
    problem = problem_of(links, **reading)
    return problem.network.links, warned(problem)


def task_of(services, links=TRIANGLE, column=None, **options):
    return problem_of(links, services, column=column).task(Options(**options))


def warned(holder):
    return " ".join(warnings_among(holder.notes))


def lengths(problem):
    ids = [node.id for node in problem.network.nodes]
    return {"".join(sorted((ids[link.source], ids[link.target]))): link.length_km for link in problem.network.links}


def demands(task):
    """The number of services between each two nodes."""
    ids, found = [node.id for node in task.network.nodes], {}
    for source, target in zip(task.services.source, task.services.target, strict=True):
        pair = "".join(sorted((ids[source], ids[target])))
        found[pair] = found.get(pair, 0) + 1
    return found
