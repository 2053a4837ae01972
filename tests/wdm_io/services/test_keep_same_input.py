"""A plan can be kept under the input and the options that made it."""

import random
import shutil

import pytest

from tests.helpers import ROOT, put, rows

CHOICES = {
    "--reroute": [""],
    "--directed": [""],
    "--allow-unprotected": [""],
    "--minimize": ["wavelengths"],
    "--fibers": ["1", "2"],
    "--wavelengths": ["1", "3"],
    "--protection": ["dedicated", "shared"],
    "--disjoint": ["node", "srlg"],
    "--tunable": ["0.5", "1"],
    "--sharing": ["max"],
    "--routing": ["shortest", "simple"],
    "--max-hops": ["2", "3"],
}
LINKS = {"A,B": "duct", "C,B": "", "C,D": "", "D,A": "", "A,C": "duct", "C,A": "", "D,E": ""}
CAPACITIES = [",,", ",,", "1,,", "2,1,", "3;1,,", "4,2,1", ",2,", ",,2"]
SERVICES = [
    "A,C,,,",
    "B,D,,,",
    "E,B,,,",
    "A,B,shared,,",
    "A,C,,A>B>C,",
    "A,C,,A>B>C,A>D>C",
    "B,D,shared,B>C>D,",
]


def hops_of_carried(folder, names):
    return [hop for hop in rows(folder, "hops") if hop["service_id"] in names]


def assert_kept(folder):
    names = {hop["service_id"] for hop in rows("old", "hops")}
    assert hops_of_carried(folder, names) == rows("old", "hops")


@pytest.mark.parametrize("case", ["keep-after-minimize", "keep-after-reroute"])
def test_the_cases(wdm, tmp_path, case):
    shutil.copytree(ROOT / "tests/fixtures/cases" / case, tmp_path, dirs_exist_ok=True)
    for line in (tmp_path / "cmd.txt").read_text().splitlines():
        assert wdm(line.removeprefix("wdm ")).status == 0
    assert rows("plan", "hops") == rows("old", "hops") != []


@pytest.mark.parametrize("seed", range(12))
def test_random_inputs_and_options(wdm, seed):
    pick = random.Random(seed)
    links = "".join(f"{ends},{pick.choice(CAPACITIES)},{group}\n" for ends, group in LINKS.items())
    put("links.csv", f"source,target,wavelengths,fibers,reserved,srlg\n{links}")
    services = "".join(f"{row},{pick.randint(1, 3)}\n" for row in pick.sample(SERVICES, 4))
    put("services.csv", f"source,target,protection,working_path,protection_path,count\n{services}")
    flags = [f"{flag} {pick.choice(CHOICES[flag])}" for flag in pick.sample(sorted(CHOICES), 4)]
    line = f"plan links.csv --services services.csv --iterations 5 --no-report {' '.join(flags)}"
    assert wdm(line, "-o", "old").status in (0, 3)
    second = wdm(line, "--keep", "old", "-o", "new")
    assert second.status in (0, 3), second.err
    assert_kept("new")
