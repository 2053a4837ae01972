"""The figures that the tests of signal quality ascribe to GNPy are GNPy's."""

import pytest

import wdm
from benchmarks.gnpy_check import verdicts
from tests.wdm_algos.optics.test_quality import GNPY_GSNR_DB, KM


def test_gnpy_reports_the_quoted_gsnr():
    ends = {"source": ["A"] * 4, "target": list("BCDE")}
    mode = {"mode": ["m"], "gbps": [400], "width_ghz": [75], "gbaud": [64], "osnr_db": [15], "tx_osnr_db": [40]}
    result = wdm.plan(wdm.read(ends | {"length_km": KM}, ends | {"demand": [400] * 4}), equipment=mode)
    ours, found = result.tables["segments"]["gsnr_db"].to_pylist(), verdicts(result.plan).values()
    theirs = [own - verdict.above_db for own, verdict in zip(ours, found, strict=True)]
    assert theirs == pytest.approx(GNPY_GSNR_DB, abs=0.005)
