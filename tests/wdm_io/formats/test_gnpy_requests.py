"""The spectrum and the route rules in GNPy's requests."""

import json
from pathlib import Path

import pytest

from converters.jobs.export import export_plan
from tests.helpers import put
from tests.wdm_io.folder.exports.lit_plans import cables, lit
from wdm_algos.errors import InputError
from wdm_io.formats.detect import read_file

pytestmark = pytest.mark.usefixtures("wdm")


def request(name, ends="AC", slots=(), hops=(), **wants):
    """A hop is a uid, and one that begins with ! is to be avoided."""
    steps = [
        {
            "index": index,
            "explicit-route-usage": f"route-{'exclude' if hop[0] == '!' else 'include'}-ero",
            "num-unnum-hop": {"node-id": hop.lstrip("!"), "hop-type": "STRICT"},
        }
        for index, hop in enumerate(hops)
    ]
    wants = {"path_bandwidth": 1e11, "effective-freq-slot": [{"N": n, "M": m} for n, m in slots]} | wants
    return {
        "request-id": name,
        "source": f"trx {ends[0]}",
        "destination": f"trx {ends[1]}",
        "path-constraints": {"te-bandwidth": wants},
        "explicit-route-objects": {"route-object-include-exclude": steps},
    }


def requests_file(*requests, **further):
    return put("s.json", json.dumps({"path-request": requests} | further))


def cells(table, *names):
    return [tuple(row.get(name, "") for name in names) for row in table.cells.to_pylist()]


def test_n_and_m_are_a_centre_and_a_width():
    """The centre is 193.1 THz + 6.25 N GHz, and the width 12.5 M GHz. YANG may give numbers as text."""
    file = requests_file(
        request("one", slots=[(-16, 4)], spacing=5e10),
        request("zero", slots=[("0", "6")]),
        request("two", slots=[(8, 4), (32, 12)], path_bandwidth=4e11),
        request("spaced", slots=[(1, None)], spacing=75e9),
        request("wide", slots=[(None, 8)]),
    )
    table = read_file(file, "services")
    assert cells(table, "service_id", "demand_id", "demand", "frequency_thz", "width_ghz") == [
        ("one", "", "100", "193", "50"),
        ("zero", "", "100", "193.1", "75"),
        ("two#1", "two", "100", "193.15", "50"),
        ("two#2", "two", "300", "193.3", "150"),
        ("spaced", "", "100", "193.10625", "75"),
        ("wide", "", "100", "", ""),
    ]
    assert [entry.warning for entry in table.left_unread if entry.warning] == [
        'Not applied: the width of a frequency slot without N, in 1 request of s.json: "wide".'
    ]


@pytest.mark.parametrize(("slot", "cause"), [((0.5, 4), 'N is "0.5"'), ((0, 0), "M is 0"), ((0, "x"), 'M is "x"')])
def test_a_slot_off_the_grid_is_refused(slot, cause):
    with pytest.raises(InputError, match=f"request 1: {cause}"):
        read_file(requests_file(request("r", slots=[slot])), "services")


def test_the_segments_of_an_export_become_services_again():
    """50 GHz from slot 1 have their centre at 191.325 THz, and from slot 9 at 191.425."""
    network = cables("A-B B-C A-C", [100, 200, 250])
    plan = lit(network, ["A>B>C A>C"], [1, 9, 9], fibers=[1, 2, 1], regenerated=[0, 1, 0], protection="dedicated")
    export_plan(plan, Path("out"), "gnpy")
    (row,) = read_file(Path("out/requests-1.json"), "services").cells.to_pylist()
    assert {name: text for name, text in row.items() if text} == {
        "service_id": "s0",
        "source": "A",
        "target": "C",
        "demand": "100",
        "mode": "wdm/100G",
        "width_ghz": "50",
        "working_links": "L0>L1",
        "frequency_thz": "191.325;191.425",
        "fiber": "1;2",
        "regenerators": "B",
        "protection_links": "L2",
        "protection_frequency_thz": "191.425",
        "protection_fiber": "1",
    }
