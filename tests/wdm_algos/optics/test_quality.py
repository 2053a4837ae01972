"""The model of signal quality, against its formulas and against GNPy.

The *check values* are those of the closed-form incoherent Gaussian-noise model, for 64 GBd in 75 GHz on one link with
the default line. `by_the_formulas` works them out apart from the product. Other tests quote them less 0.1 dB.
"""

import math

import numpy as np
import pytest

from wdm_algos.model import Mode, Options
from wdm_algos.optics.catalogues import CATALOGUES
from wdm_algos.optics.quality import gsnr_db, link_terms, longest_link_km, noise_budget
from wdm_algos.optics.spans import span_counts

KM = np.array([30.0, 80, 400, 2000])
# What GNPy 3.0.1 reports as `lowest_SNR-0.1nm` for these links. `make test-gnpy` asks it again.
GNPY_GSNR_DB = [32.23, 30.61, 25.62, 19.97]


def by_the_formulas(km, spans):
    """The noise of amplifiers and of nonlinear interference over the signal, in SI units."""
    baud, density, alpha, beta, gamma = 64e9, 64 / 75, 0.2e-3 * math.log(10) / 10, 2.13e-26, 1.2698e-3
    fiber_loss = math.exp(alpha * 1000 * km / spans)
    span_loss = max(fiber_loss, 10)  # a shorter span is padded at its input
    launched, from_roadm = (1e-3 * 10 ** (dbm / 10) * baud / 32e9 for dbm in (-1, -20))
    amplifiers = 10**0.55 * 6.62607015e-34 * 193.7e12 * baud * (1 / from_roadm + spans * span_loss / launched)
    effective_length, carriers = (1 - 1 / fiber_loss) / alpha, 4.75e12 * density / baud
    efficiency = 8 / 27 * (gamma * effective_length) ** 2 * alpha / (math.pi * beta * baud**2)
    efficiency *= math.asinh(math.pi**2 * beta * baud**2 * carriers ** (2 * density) / (2 * alpha))
    return amplifiers + spans * efficiency * (launched * fiber_loss / span_loss) ** 2


def test_the_model_stays_just_below_gnpy():
    below = GNPY_GSNR_DB - gsnr_db(link_terms(KM, 0.2, 64, 64 / 75, Options()), 64, 40)
    assert ((below >= 0) & (below <= 0.1)).all()


def test_the_check_values_of_the_model():
    terms = link_terms(KM, 0.2, 64, 64 / 75, Options())
    assert terms == pytest.approx(list(map(by_the_formulas, KM, (1, 1, 4, 22))), rel=1e-6)
    assert terms == pytest.approx([0.001726, 0.003096, 0.012544, 0.048411], abs=6e-7)
    assert gsnr_db(terms, 64, 40) + 0.1 == pytest.approx([32.25, 30.63, 25.65, 20.02], abs=0.006)


@pytest.mark.parametrize(
    ("km", "longest", "spans"),
    [
        (0, 100, 1),
        (99.9, 100, 1),
        (100, 100, 1),  # 100 is nearer to 90 than 50 is
        (101, 100, 2),  # one span would be too long
        (190, 100, 2),  # 95 is nearer than 63
        (400, 100, 4),  # 100 and 80 are equally near
        (401, 100, 5),
        (120, 120, 1),  # a tie between 120 and 60
        (130, 150, 1),
        (95, 95, 1),  # two would be shorter than 50
        (60, 50, 2),
    ],
)
def test_spans(km, longest, spans):
    assert span_counts(np.array([km], float), longest) == spans


@pytest.mark.parametrize("mode", [mode for modes in CATALOGUES.values() for mode in modes])
def test_a_full_budget_leaves_just_the_margin(mode):
    budget = noise_budget(mode, Options(margin_db=1.5))
    assert gsnr_db(np.array(budget), mode.gbaud, mode.tx_osnr_db) == pytest.approx(mode.osnr_db + 1.5)


def test_a_mode_whose_own_ends_are_too_noisy_reaches_nowhere():
    mode = Mode("deaf", 100, 50, gbaud=32, osnr_db=35)
    assert noise_budget(mode, Options()) == 0
    assert longest_link_km(mode, [mode], Options()) == 0


def test_reach_is_the_shorter_of_noise_and_length():
    # By the check values, 400 km leave 25.55 dB, and a further km takes a further amplifier or a longer span.
    noisy, short = Mode("a", 400, 75, gbaud=64, osnr_db=23.54), Mode("b", 400, 75, reach_km=120, gbaud=64, osnr_db=20)
    assert 400 <= longest_link_km(noisy, [noisy], Options()) < 500
    assert longest_link_km(short, [short], Options()) == 120
