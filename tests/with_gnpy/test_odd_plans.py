"""GNPy on plans made by hand: faults that it must find, and oddities that it must take."""

import math
from dataclasses import replace

from benchmarks.gnpy_check import verdicts
from tests.wdm_io.folder.exports.lit_plans import NARROW, WIDE, cables, lit, renamed
from wdm_algos.model import Mode


def faults(found):
    return {name: verdict.refusal or verdict.above_db for name, verdict in found.items() if not verdict.agrees}


def test_planted_faults_are_refused_and_their_neighbours_are_not():
    """At 32 GBd, 3,000 km leave about 15 dB. That is enough for 12 + 2 dB, and not for 16 + 2."""
    needy, short = replace(NARROW, name="needy", osnr_db=16), replace(NARROW, name="short", reach_km=500)
    rows = {
        "first": ("A>B", 1, 1, 0),
        "overlap": ("A>B", 4, 1, 0),
        "beside": ("A>B", 5, 1, 0),
        "overlap back": ("B>A", 8, 1, 0),
        "other fiber": ("A>B", 1, 2, 0),
        "overlap there": ("B>A", 1, 2, 0),
        "far": ("B>C", 1, 1, 0),
        "too noisy": ("B>C", 5, 1, 1),
        "at its reach": ("A>B", 381, 2, 2),
        "past its reach": ("A>D", 1, 1, 2),
    }
    routes, slots, fibers, mode = zip(*rows.values(), strict=True)
    network = cables("A-B B-C A-D", [500, 3000, 500.01])
    found = verdicts(lit(network, routes, slots, (NARROW, needy, short), mode, fibers=fibers, ids=list(rows)))
    assert faults(found) == {
        "overlap/working/1": "NO_SPECTRUM",
        "overlap back/working/1": "NO_SPECTRUM",
        "overlap there/working/1": "NO_SPECTRUM",
        "too noisy/working/1": "MODE_NOT_FEASIBLE",
        "past its reach/working/1": "MODE_NOT_FEASIBLE",
    }


def test_odd_names_lengths_modes_and_options_are_taken():
    """The second A-B is the parallel link 1, whose arcs are 2 and 3. Slot 500 lies beyond the C band."""
    network = cables("A-B A-B B-C C-D D-E", [130, 260, 0, 0.002, 61], loss_db_per_km=[0.25, 0.17, None, None, 0.3])
    modes = (replace(WIDE, osnr_db=8), Mode("plain | 😀", 10, 33.3), replace(WIDE, name="unrated", osnr_db=None))
    plan = lit(
        network,
        ["A>B>C>D>E", "B>A", "A>B", "C>B", "C>D", "A>B>C"],
        [1, 1, 1, 1, 1, 1, 7, 500, 20, 20],
        modes,
        [0, 0, 0, 1, 2, 0],
        arcs=[0, 4, 6, 8, 3, 2, 5, 6, 2, 4],
        fibers=[1, 2, 1, 2, 1, 2, 1, 1, 2, 2],
        ids=["a | b", "a", "b", "=1/working/1", "tab\t😀", "Köln"],
        margin_db=11,
        noise_figure_db=4.75,
        launch_dbm=1.5,
        span_km=60,
    )
    nodes = ["roadm B", "B", "degree 2 of L0", "gnpy-network-topology:'\"", "🏠"]
    found = verdicts(renamed(plan, nodes, links=["L0", "L0 east", "x_(1/2)"]))
    assert faults(found) == {}
    assert [name for name, verdict in found.items() if math.isnan(verdict.above_db)] == ["=1/working/1/working/1"]
