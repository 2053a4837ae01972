"""Folders with spans, two bands and GNPy's figures open as they were stored, and what is lit outlives a better line.

In both, A-B is 100 km of SSMF and 50 km of NZDF, B-C is 200 km, and two services of 400 Gb/s run from A to C.
"""

import json
import shutil
from pathlib import Path

import pytest

from tests.helpers import put, rows
from tests.wdm_io.line_model.mocks import LIBRARY
from wdm_algos.model.spans import NZDF, Span
from wdm_io.folder.load import load_plan

FIXTURES = Path(__file__).parents[2] / "fixtures"
PLAN = "plan links.csv --all-pairs 1 --channel-rate 400 --equipment modes.csv"


@pytest.mark.parametrize(("name", "bands"), [("plan-on-two-bands", ["C", "L"]), ("plan-on-gnpy-line", ["C", "C"])])
def test_a_stored_line_opens_whole_and_can_be_kept(wdm, name, bands):
    shutil.copytree(FIXTURES / name, "old")
    assert wdm("verify old").status == 0
    assert load_plan(Path("old")).network.links[0].spans == (Span(100, 0.2, 1, 1.5), Span(50, fiber_type=NZDF))
    assert sorted(row["band"] for row in rows("old", "segments")) == bands
    assert wdm("plan old/links.parquet --equipment old/modes.parquet --keep old --strict -o new").status == 0
    assert rows("new", "segments") == [row | {"width_ghz": 12.5 * row["m"]} for row in rows("old", "segments")]


def test_the_stored_penalty_is_that_of_the_spans():
    # 300 km at 16.7 and 50 km at 5 ps/nm/km, of the 10,000 ps/nm that cost 1 dB.
    assert [row["penalty_db"] for row in rows(FIXTURES / "plan-on-two-bands", "segments")] == pytest.approx([0.526] * 2)


@pytest.mark.parametrize(
    ("span", "told"),
    [("80,35,", "on the line as it is now stated, where its mode needs"), ("80,,30", "than its mode tolerates")],
)
def test_a_kept_service_that_fails_on_measured_spans_stays_lit(wdm, span, told):
    put("links.csv", "link_id,source,target,length_km\nab,A,B,80\n")
    put("modes.csv", "mode,gbps,width_ghz,gbaud,osnr_db,dispersion_penalties\nm,400,75,64,24,2000:1\n")
    put("spans.csv", f"link_id,length_km,loss_db,dispersion_ps_per_nm_km\nab,{span}\n")
    wdm(f"{PLAN} -o old")
    run = wdm(f"{PLAN} --keep old --span-table spans.csv -o new")
    assert (run.status, told in run.err, rows("new", "hops")) == (0, True, rows("old", "hops"))
    statuses = [wdm(command).status for command in ("verify new", "export new -o new.xlsx", "ask new A B --gbps 1")]
    assert statuses == [0, 0, 3]
    assert wdm(f"{PLAN} --keep old --noise-figure-db 15 -o other").status == 2


def test_a_librarys_margin_does_not_rise_above_that_of_the_kept_plan(wdm):
    put("links.csv", "source,target,length_km\nA,B,40\n")
    put("library.json", json.dumps(LIBRARY))  # it asks for 3 dB
    plan = "plan links.csv --all-pairs 1 --equipment library.json --line builtin --no-report --json"
    runs = [wdm(f"{plan} {flags}") for flags in ("-o alone", "--margin-db 2.5 -o old", "--keep old -o new")]
    assert [json.loads(run.out)["options"]["margin_db"] for run in runs] == [3, 2.5, 2.5]
    assert "asks for a margin of 3 dB" in runs[2].err
