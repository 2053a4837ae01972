"""The line under a plan, against the check values of the model: 64 GBd over 400 km has x = 0.012544."""

from dataclasses import replace

import numpy as np
import pytest

from tests.equipped import equipped_plan
from wdm_algos.model import Options
from wdm_algos.model.fibers import with_wavelengths
from wdm_algos.optics.line import BestOfModes, is_too_far, line_of, line_under


def test_a_segment_closes_up_to_its_reach_and_its_whole_budget_for_noise():
    km, noise = np.array([500, 501, 100, 100, np.nan]), np.array([0, 0, 1, 1.01, 0])
    assert is_too_far(km, noise, 500).tolist() == [False, True, False, True, False]


def test_the_fast_mode_gets_over_400_km_but_not_over_2000():
    """It needs 22 dB and 2 of margin, and those links leave 25.55 and 19.92 dB."""
    line = line_under(equipped_plan())
    assert line.terms[0, 0, 0] == pytest.approx(0.012544, rel=1e-3)
    assert is_too_far(0, line.noise[1, [0, 2]], np.inf).tolist() == [False, True]
    assert not line.noise[0].any()


def test_the_line_follows_the_physics_and_not_the_fibers():
    plan = equipped_plan()
    assert line_under(replace(plan, network=with_wavelengths(plan.network, 5))) is line_under(plan)
    noisier = line_under(replace(plan, options=Options(noise_figure_db=8)))
    assert (noisier.terms[0] > line_under(plan).terms[0]).all()


def test_the_best_of_modes_has_the_noise_of_the_one_that_goes_furthest():
    plan = equipped_plan()
    line = line_of(plan.network, (*plan.services.modes, BestOfModes("", 1, 1)), plan.options)
    assert line.noise[3].tolist() == line.noise[2].tolist()
