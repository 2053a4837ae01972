"""The noise of stated spans and of two bands, against the formula and against GNPy."""

import math

import numpy as np
import pytest

from wdm_algos.model import Mode, Options
from wdm_algos.model.bands import BANDS, C_BAND, L_BAND
from wdm_algos.model.network import Plant
from wdm_algos.model.spans import NZDF, FiberType, Span
from wdm_algos.optics.catalogues import CATALOGUES
from wdm_algos.optics.quality import builtin_terms, gsnr_db

MODE, BOTH = Mode("m", 400, 75, gbaud=64), ("C", "L")
UNEVEN = (Span(25, 0.2, 1, 0.5), Span(134, 0.21, 0.5, 1.5), Span(70, fiber_type=NZDF, noise_figure_db=7))


def stated(*spans, bands=()):
    return Plant(sum(span.length_km for span in spans), spans=spans, bands=bands)


# A link, its launch power, and the worst carrier of each band by GNPy 3.0.1. `make test-gnpy` asks it again.
GNPY_FIGURES = (
    (stated(*UNEVEN), -1, {"C": 22.75}),
    (stated(*UNEVEN, bands=BOTH), -1, {"C": 20.69, "L": 22.52}),
    (Plant(720, bands=BOTH), -1, {"C": 21.2, "L": 23.71}),
    (Plant(720, bands=BOTH), -4, {"C": 21.3, "L": 22.4}),
)


def terms(*plant, **options):
    """`[band, link]`"""
    return builtin_terms(plant, [MODE], Options(**options))[:, 0]


def by_the_formula(km, before_db, after_db, noise_figure_db=5.5, ps_per_nm_km=16.7, um2=83):
    """Of a link with one span, in one direction and in SI units."""
    baud, density, alpha = 64e9, 64 / 75, 0.2e-3 * math.log(10) / 10
    beta, gamma = 2.13e-26 * ps_per_nm_km / 16.7, 1.2698e-3 * 83 / um2
    padding_db = max(10 - before_db - 0.2 * km - after_db, 0)
    launched, from_roadm = (1e-3 * 10 ** (dbm / 10) * baud / 32e9 for dbm in (-1, -20))
    noise_gain_db = noise_figure_db + padding_db + before_db + 0.2 * km + after_db
    amplifiers = 6.62607015e-34 * 193.7e12 * baud * (10**0.55 / from_roadm + 10 ** (noise_gain_db / 10) / launched)
    effective_length, carriers = (1 - math.exp(-alpha * 1000 * km)) / alpha, 4.75e12 * density / baud
    efficiency = 8 / 27 * (gamma * effective_length) ** 2 * alpha / (math.pi * beta * baud**2)
    efficiency *= math.asinh(math.pi**2 * beta * baud**2 * carriers ** (2 * density) / (2 * alpha))
    efficiency *= 1 + 0.06 * (1 - ps_per_nm_km / 16.7)  # the caution for low dispersion
    return amplifiers + efficiency * (launched / 10 ** ((before_db + padding_db) / 10)) ** 2


@pytest.mark.parametrize(
    ("span", "expected"),
    [
        (Span(134), (134, 0, 0)),
        (Span(80, 0.2, 0.5, 2), (80, 0.5, 2)),
        (Span(80, 0.2, 2, 0.5), (80, 2, 0.5)),
        (Span(20, 0.2, 1, 1), (20, 1, 1)),  # padded by 4 dB
        (Span(80, noise_figure_db=7), (80, 0, 0, 7)),  # the booster keeps its own
        (Span(80, fiber_type=NZDF), (80, 0, 0, 5.5, 5, 72)),
    ],
)
def test_one_span(span, expected):
    assert terms(stated(span))[C_BAND] == pytest.approx([by_the_formula(*expected)], rel=1e-9)


def test_spans_add_up_behind_one_booster():
    booster = 10**0.55 * 6.62607015e-34 * 193.7e12 * 32e9 / 1e-5
    expected = 2 * by_the_formula(40, 0, 0) + by_the_formula(120, 0, 0) - 2 * booster
    assert terms(stated(Span(40), Span(40), Span(120)))[C_BAND] == pytest.approx([expected], rel=1e-9)


@pytest.mark.parametrize("bands", [(), ("L",), BOTH])
def test_a_link_counts_as_the_spans_into_which_it_is_cut(bands):
    """400 km are four spans, which share the 8 dB that the fiber does not explain."""
    cut = terms(Plant(400, bands=bands), Plant(400, loss_db=88, fiber_type=NZDF, bands=bands))
    spans = [[Span(100)] * 4, [Span(100, 0.2, 0, 2, NZDF)] * 4]
    assert cut == pytest.approx(terms(*(stated(*each, bands=bands) for each in spans)), nan_ok=True)


@pytest.mark.parametrize(("plant", "launch_dbm", "theirs"), GNPY_FIGURES)
def test_the_model_lies_just_below_gnpy(plant, launch_dbm, theirs):
    ours = gsnr_db(terms(plant, launch_dbm=launch_dbm)[:, 0], 64, 40)
    below = [theirs[band.name] - own for band, own in zip(BANDS, ours, strict=True) if band.name in theirs]
    assert all(0 <= each <= (0.7 if plant.bands else 0.3) for each in below), below


def test_what_is_missing_has_no_figure():
    plant = [Plant(80), Plant(80, bands=("L",)), Plant(80, bands=BOTH), Plant(None), Plant(None, loss_db=9, bands=BOTH)]
    found = np.isfinite(builtin_terms(plant, [Mode("plain", 100, 50), MODE], Options()))
    assert found[:, 1].astype(int).tolist() == [[1, 0, 1, 0, 0], [0, 1, 1, 0, 0]]
    assert not found[:, 0].any()
    assert builtin_terms(plant, [], Options()).shape == (2, 0, 5)
    assert builtin_terms([], [MODE], Options()).shape == (2, 1, 0)


def test_l_band_amplifiers_are_noisier():
    """With hardly any power, only they count: 0.5 dB more noise figure, and photons of 188.5 for 193.7 THz."""
    found = terms(Plant(400), Plant(400, bands=("L",)), launch_dbm=-20)
    assert found[L_BAND, 1] / found[C_BAND, 0] == pytest.approx(10**0.05 * 188.5 / 193.7, rel=1e-3)


def test_a_second_band_never_helps_the_first():
    """Behind short spans, the amplifiers lift the power, which the long span would welcome."""
    for spans in ([Span(20)] * 6 + [Span(150)] + [Span(20)] * 6, [Span(135)] * 3):
        alone = terms(stated(*spans), stated(*spans, bands=("L",))).diagonal()
        assert (terms(stated(*spans, bands=BOTH))[:, 0] >= alone).all()


def test_a_link_is_the_same_from_either_end():
    found = terms(stated(*UNEVEN, bands=BOTH), stated(*reversed(UNEVEN), bands=BOTH))
    assert found[:, 0] == pytest.approx(found[:, 1])


def test_a_link_does_not_depend_on_the_others_that_are_worked_out_with_it():
    """There are enough for several batches."""
    modes, options = CATALOGUES["openroadm"], Options()
    kinds = [Plant(500, bands=BOTH), stated(*UNEVEN, bands=BOTH), Plant(90), Plant(30, bands=BOTH), Plant(None)]
    alone = np.concatenate([builtin_terms([each], modes, options) for each in kinds], axis=2)
    np.testing.assert_allclose(builtin_terms(kinds * 400, modes, options), np.tile(alone, 400))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("launch_dbm", [-20, 20])
@pytest.mark.parametrize("bands", [(), BOTH])
def test_extreme_values_give_finite_figures(launch_dbm, bands):
    odd = [Span(0), Span(1000, 10), Span(80, 0), Span(80, 0.2, 1e6, 1e6), Span(80, fiber_type=FiberType("DSF", 0, 1))]
    plant = [Plant(0), Plant(1e9), Plant(80, loss_db=1e9), *map(stated, odd), stated(*odd * 30)]
    modes = [MODE, Mode("slow", 1, 1, gbaud=0.01), Mode("vast", 1, 6000, gbaud=6000)]
    found = builtin_terms([each._replace(bands=bands) for each in plant], modes, Options(launch_dbm=launch_dbm))
    assert ((found > 0) & (found < np.inf))[: len(bands) or 1].all()
