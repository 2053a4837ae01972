"""The small inputs of fixtures/cases that once gave a wrong plan with equipment."""

import json
import shutil

from tests.helpers import ROOT, rows
from wdm_algos.modes.column_generation import ColumnGeneration


def run_case(wdm, folder, name):
    shutil.copytree(ROOT / "tests/fixtures/cases" / name, folder, dirs_exist_ok=True)
    lines = (folder / "cmd.txt").read_text().splitlines()
    return [json.loads(wdm(line.removeprefix("wdm "), "--json").out) for line in lines]


def test_a_tiny_price_is_counted_like_any_other(wdm, tmp_path):
    """600 Gb/s take six services of 100, with two transceivers each."""
    (summary,) = run_case(wdm, tmp_path, "tiny-cost")
    assert (summary["cost"], summary["cost_lower_bound"], summary["optimal"]) == (12e-12, 12e-12, True)
    assert {row["cost"] for row in rows("plan", "services")} == {2e-12}
    assert wdm("verify plan").status == 0
    assert "1.2e-11" in wdm("plan l.csv --services s.csv --equipment m.csv -o plan").out


def test_asking_again_for_what_was_blocked_gains_nothing(wdm, tmp_path):
    first, again = run_case(wdm, tmp_path, "blocked-but-fits")
    assert first["gbps_carried"] == again["gbps_carried"] >= 4800


def test_a_thousand_modes_are_planned(wdm, tmp_path):
    """All cost the same, and 8,000 Gb/s take 18 services of the fastest, which has 469.63."""
    (summary,) = run_case(wdm, tmp_path, "many-modes")
    assert (summary["services"], summary["cost"], summary["optimal"]) == (18, 36, True)


def test_a_set_of_sites_that_carries_less_gets_one_choice_of_modes(wdm, tmp_path, monkeypatch):
    """Six nodes have 64 sets. Those that are tried would take six choices each, and the advice all of them again."""
    choose, choices = ColumnGeneration.choose, []
    monkeypatch.setattr(ColumnGeneration, "choose", lambda *given: choices.append(1) or choose(*given))
    (summary,) = run_case(wdm, tmp_path, "small-sites-slow")
    assert summary["gbps_carried"] >= 400
    assert 0 < len(choices) < 64
