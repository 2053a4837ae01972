import numpy as np
import pytest

from wdm_algos.model import Mode, Options
from wdm_algos.optics.catalogues import CATALOGUES
from wdm_algos.optics.quality import gsnr_db, link_terms, longest_link_km, noise_budget, span_counts

KM = np.array([30.0, 80, 400, 2000])


def test_the_check_values_of_the_model():
    terms = link_terms(KM, 0.2, 64, 64 / 75, Options())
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
