"""The small inputs of fixtures/cases that once gave a wrong plan with equipment."""

import json
import shutil

from tests.helpers import ROOT, rows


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
