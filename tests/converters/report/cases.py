r"""A plan small enough to work out every answer on paper.

      D     F         gold    dedicated  A>B>C on 1, 2    backup A>D>C on 1, 1
    /   \             east    shared     A>B>C on 3       backup A>E>C on 3
  A = B - C           west    shared     A>D>C on 3       backup A>E>C on 3, promised against the duct
    \   /             twin    none       A>B on the parallel link L6
      E               upper   none       A>B on the second fiber of L0
                      island  blocked    A to F

The duct holds B-C and D-C. L0 has fibers of 4 and 2 wavelengths, and B-C reserves wavelength 4.
"""

from dataclasses import replace

import numpy as np
import pyarrow.parquet as pq

from converters.jobs.plan import write_plan
from tests.builders import network_of, services_of
from wdm_algos.model import Disjoint, Node, Options, Plan, Reason
from wdm_algos.notes import Caution
from wdm_algos.verify import verify

PLACES = {"A": (-1, 0), "B": (0, 0), "C": (1, 0), "D": (0, 1), "E": (0, -1), "F": (1, 1)}
IDS = ["gold", "east", "west", "twin", "upper", "island"]


def paper_plan(label=lambda name: name, warnings=(), **options):
    """`label` makes every name that a user could have chosen."""
    network = network_of(
        "A-B B-C A-D D-C A-E E-C A-B",
        (4,),
        L0={"wavelengths": (4, 2)},
        L1={"reserved": (4,), "srlg": (label("duct"),)},
        L3={"srlg": (label("duct"),)},
    )
    network = replace(
        network,
        name=label("paper"),
        nodes=tuple(Node(name, label(name), x=x, y=y) for name, (x, y) in PLACES.items()),
        links=tuple(replace(link, id=label(link.id), length_km=10.0) for link in network.links),
    )
    specs = ["A>B>C A>D>C", "A>B>C A>E>C", "A>D>C A>E>C", "A>B", "A>B", "A-F"]
    protection = ["dedicated", "shared", "shared", "none", "none", "none"]
    services = services_of(network, specs, protection, ids=[label(name) for name in IDS])
    services.disjoint[IDS.index("west")] = Disjoint.SRLG
    services.given.row(2 * IDS.index("twin"))[0] = 2 * 6
    plan = Plan(
        network=network,
        services=services,
        options=Options(**options),
        paths=services.given,
        reason=np.array([0, 0, 0, 0, 0, Reason.NO_PATH], np.int8),
        wavelength=np.array([1, 2, 1, 1, 3, 3, 3, 3, 3, 3, 3, 3, 1, 1], np.int32),
        fiber=np.array([1] * 13 + [2], np.int32),
        notes=(f"A note on {label('A')}.", *map(Caution, warnings)),
    )
    verify(plan).raise_on_fault()
    return plan


def written(plan, folder):
    write_plan(plan, folder)
    return folder


def table(folder, name):
    return pq.read_table(folder / f"{name}.parquet").to_pylist()
