"""`wdm demo`, and the list of commands."""

import json
import re
import shlex
from pathlib import Path

from converters.commands import COMMANDS
from tests.helpers import ROOT

QUICK = "--iterations 1 --no-report"


def figures(out, name):
    """Converters, channels and fibers."""
    return [int(number.replace(",", "")) for number in re.search(rf"^{name} +(\d.*)", out, re.MULTILINE)[1].split()[:3]]


def test_the_table_has_the_written_plan_and_what_compare_gives(wdm):
    run = wdm(f"demo {QUICK} -o", "my plan")
    summary = json.loads(Path("my plan/summary.json").read_text())
    assert (run.status, summary["planned"], summary["sharing_factor"] > 1) == (0, summary["services"], True)
    assert figures(run.out, "this plan") == [summary[key] for key in ("converters", "channels", "fibers")]
    sample = ROOT / "sample_data/france.graphml", "--services", ROOT / "sample_data/france-services.parquet"
    compared = wdm("compare --protection shared --iterations 1 --algorithms negotiate,wsa,spp-jwa --json", *sample)
    for row in json.loads(compared.out):
        assert figures(run.out, row["algorithm"]) == [row[key] for key in ("converters", "channels", "fibers")]
    assert wdm("export", *shlex.split(re.search("wdm export (.*)", run.out)[1])).status == 0


def test_a_flag_overrides_the_demos_choice_and_json_is_only_the_summary(wdm):
    summary = json.loads(wdm(f"demo {QUICK} -o out --protection none --json").out)
    assert (summary["options"]["protection"], summary["sharing_factor"]) == ("none", None)


def test_an_algorithm_that_cannot_share_still_runs(wdm):
    run = wdm(f"demo {QUICK} -o out --algorithm two-step --json")
    assert (run.status, "the demo adds no shared protection" in run.err) == (0, True)
    assert wdm("demo -o out --algorithm two-step --protection shared").status == 2


def test_the_help_describes_every_command_in_full(wdm):
    listed = " ".join(wdm("--help").out.partition("Commands:")[2].split())
    for name in COMMANDS:
        description = " ".join(wdm(f"{name} --help").out.split("\n\n")[1].split())
        assert f"{name} {description}" in listed
