"""GNPy on stated spans and on two bands: how far below it the built-in model lies, and faults that it must find."""

import random
from dataclasses import replace

import pytest

from benchmarks.gnpy_check import verdicts
from benchmarks.gnpy_lines import Lines, ask_gnpy, differences, random_plan
from tests.wdm_algos.optics.test_span_noise import GNPY_FIGURES
from tests.wdm_io.folder.exports.lit_plans import NARROW, TWO_BANDS, WIDE, cables, lit
from wdm_algos.model.modes import Penalties
from wdm_algos.model.spans import NZDF, Span

# The lines, the GBd and GHz of their signal, and the most dB by which the model may lie below.
CASES = (
    (Lines("C", (1, 5)), (64, 75), 0.3),
    (Lines("C", (1, 5)), (31.6, 50), 0.3),
    (Lines("L", (1, 3)), (118.2, 150), 0.3),
    (Lines("C,L", (1, 6)), (64, 75), 0.7),
    (Lines("C,L", (1, 3), links=(2, 3), launch_dbm=-4), (63.1, 87.5), 0.7),
    (Lines("C,L", (2, 4), launch_dbm=2), (118.2, 150), 1.8),
)


def test_the_model_lies_just_below_gnpy_on_random_lines():
    plans = [random_plan(lines, signal, 3, random.Random(seed)) for seed, (lines, signal, _) in enumerate(CASES)]
    for (lines, _, most), found in zip(CASES, differences(plans), strict=True):
        assert {band: len(below) for band, below in found.items()} == dict.fromkeys(lines.bands.split(","), 3)
        assert all(0 <= each <= most for below in found.values() for each in below), (lines, found)


def test_gnpy_reports_the_quoted_figures_and_refuses_on_one_band():
    """B-C offers only the C band, and C-D only the L band. Slot 1 is in the L band, and slot 417 in the C band."""
    mode, quoted = replace(WIDE, reach_km=None, osnr_db=10, tx_osnr_db=40), []
    for plant, launch_dbm, _ in GNPY_FIGURES:
        network = cables("A-B", [plant.length_km], 1, spans=[plant.spans], bands=[plant.bands])
        quoted.append(lit(network, ["A>B"], 417, (mode,), launch_dbm=launch_dbm, **TWO_BANDS))
    network = cables("A-B B-C C-D", [300, 200, 100], 1, bands=[("C", "L"), ("C",), ("L",)])
    rows = {"in C": "A>B>C", "no L": "A>B>C", "in L": "C>D", "no C": "C>D"}
    mixed = lit(network, list(rows.values()), [417, 417, 1, 1, 1, 417], ids=list(rows), **TWO_BANDS)
    *answers, on_mixed = ask_gnpy([*quoted, mixed])
    for answer, (*_, figures) in zip(answers, GNPY_FIGURES, strict=True):
        assert answer["s0/working/1"]["gsnr_db"] == pytest.approx(figures, abs=0.006)
    assert [on_mixed[f"{name}/working/1"]["refusal"] for name in rows] == [None, "NO_SPECTRUM"] * 2


def test_the_printed_command_refuses_planted_faults_on_two_bands():
    """Slots 385 to 416 lie between the bands.

    The span of 134 km and 3 dB loses 29.8 dB, which leaves 58 - 1 - 29.8 - 5.5 = 21.7 dB at best: too few for 22 + 2.
    A-B has 80 x 16.7 + 60 x 5 = 1,636 ps/nm, for which the last mode pays 24.5 dB.
    """
    spans = [(Span(80, 0.2, 0.5, 1), Span(60, fiber_type=NZDF, noise_figure_db=6.5)), (Span(134, loss_after_db=3),), ()]
    network = cables("A-B B-C A-D", [140, 134, 250], spans=spans, bands=[("C", "L")] * 3)
    dispersed = replace(NARROW, name="dispersed", penalties=Penalties(((2000, 30),)))
    rows = {
        "lowest": ("A>B", 1, 1, 1),
        "top of L": ("A>B", 379, 1, 1),
        "highest": ("A>B", 795, 1, 1),
        "overlap": ("B>A", 4, 1, 0),
        "further fiber": ("B>A", 1, 2, 1),
        "between the bands": ("A>B", 398, 1, 0),
        "cut by us": ("A>D", 417, 1, 1),
        "lossy": ("B>C", 1, 1, 0),
        "too lossy": ("B>C", 417, 1, 1),
        "dispersed": ("A>B", 500, 1, 2),
    }
    routes, slots, fibers, mode = zip(*rows.values(), strict=True)
    found = verdicts(
        lit(network, routes, slots, (NARROW, WIDE, dispersed), mode, fibers=fibers, ids=list(rows), **TWO_BANDS)
    )
    assert {name.removesuffix("/working/1"): each.refusal for name, each in found.items() if each.refusal} == {
        "overlap": "NO_SPECTRUM",
        "between the bands": "NO_SPECTRUM",
        "too lossy": "MODE_NOT_FEASIBLE",
        "dispersed": "MODE_NOT_FEASIBLE",
    }
    # The command reports the worst carrier of both bands, which on these links is in the C band.
    assert all(found[f"{name}/working/1"].agrees for name in ("highest", "cut by us"))
