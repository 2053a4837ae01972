"""Real plans in a real browser: the page must say what the folder's tables say."""

import math
import shutil
from collections import Counter, defaultdict
from pathlib import Path

import pytest

import wdm
from converters.cli import main
from tests.brute_force_failures import plain_failures
from tests.converters.report.cases import table, written
from tests.converters.report.reader import drawn, figures, find, first_cells, rows, tooltip
from tests.random_cases import random_case
from tests.wdm_algos.verify.test_failure_counts import ducted_mesh
from wdm_algos.model import Options
from wdm_algos.planning import plan
from wdm_algos.verify import verify


def paths_of(folder):
    paths = defaultdict(list)
    for hop in sorted(table(folder, "hops"), key=lambda hop: hop["hop"]):
        paths[hop["service_id"], hop["role"]].append(hop)
    return paths


def test_services_show_their_rows_of_the_tables(open_report, sample):
    page, paths = open_report(sample), paths_of(sample)
    label = {node["node_id"]: node["label"] for node in table(sample, "nodes")}
    services = sorted(table(sample, "services"), key=lambda service: -service["converters"])
    for service in (*services[:2], services[-1]):
        name = service["service_id"]
        find(page, "service", name)
        assert page.inner_text("#service-details h3") == name
        for role in ("working", "protection"):
            assert rows(page, f".{role}") == [
                [
                    f"{label[hop['from_node']]} → {label[hop['to_node']]}",
                    str(hop["fiber"]),
                    str(hop["wavelength"]),
                    f"{hop['frequency_thz']:.2f}",
                ]
                for hop in paths[name, role]
            ]
        assert f"{service['working_km']:,.0f} km" in page.inner_text(".working h4")
        own = [label[each["node_id"]] for each in table(sample, "converters") if each["service_id"] == name]
        assert first_cells(page, ".converters") == own


def test_a_cut_link_switches_or_loses_every_service_that_works_on_it(open_report, sample):
    page, paths = open_report(sample), paths_of(sample)
    for link in sorted(table(sample, "links"), key=lambda link: -link["channels"])[:2]:
        working = [hop for hop in table(sample, "hops") if hop["role"] == "working"]
        cut = {hop["service_id"] for hop in working if hop["link_id"] == link["link_id"]}
        protected = {name for name in cut if (name, "protection") in paths}
        assert protected
        find(page, "failure", link["link_id"])
        assert sorted(first_cells(page, ".switched")) == sorted(protected)
        assert sorted(first_cells(page, ".lost")) == sorted(cut - protected)
        page.click(".actions >> text=Repair")


def test_the_advice_agrees_with_the_tables(open_report, sample):
    page = open_report(sample)
    needed = {node["label"]: str(node["converters"]) for node in table(sample, "nodes") if node["converters"]}
    assert {row[0]: row[3] for row in rows(page, "#materials")} == needed
    used = [link for link in table(sample, "links") if link["channels"]]
    used.sort(key=lambda link: (-link["utilization"], -link["channels"]))
    assert [(int(row[1]), int(row[1]) + int(row[2])) for row in rows(page, "#fullest")] == [
        (link["channels"], round(link["channels"] / link["utilization"])) for link in used
    ]


@pytest.mark.parametrize("seed", range(4))
def test_the_worst_failure_is_that_of_verify(open_report, tmp_path, seed):
    network, services, options = random_case(seed)
    result = plan(network, services, Options(**options))
    page = open_report(written(result, tmp_path))
    page.click("#failure-tab")
    outcomes = []
    for choice in page.locator("#failure-kinds input").all():
        choice.check()
        outcomes += [(int(lost), int(switched)) for _, switched, lost in rows(page, "#failure-list")]
    worst = verify(result).worst_failure
    assert len(outcomes) == len(network.links) + len(network.nodes) + len(network.srlg_names)
    assert max(outcomes) == ((worst.lost, worst.switched) if worst else (0, 0))


def test_every_failure_is_as_a_plain_count_has_it(open_report, tmp_path):
    result = wdm.plan(ducted_mesh(0), protection="shared", sharing="max", iterations=3)
    wdm.write(result, tmp_path)
    page = open_report(tmp_path)
    expected = plain_failures({name: table(tmp_path, name) for name in ("links", "services", "hops")})
    page.click("#failure-tab")
    for kind, choice in zip(("link", "node", "srlg"), page.locator("#failure-kinds input").all(), strict=True):
        choice.check()
        shown = [(int(switched), int(lost)) for _, switched, lost in rows(page, "#failure-list")]
        counted = [(len(switched), len(lost)) for risk, (switched, lost) in expected.items() if risk[0] == kind]
        assert sorted(filter(any, shown)) == sorted(filter(any, counted))


def test_a_large_map_is_drawn_again_when_it_comes_to_rest(open_report, tmp_path):
    wdm.write(wdm.ring(wdm.read(wdm.ring_network(1200), {"source": [0], "target": [2]})), tmp_path)
    page = open_report(tmp_path)
    find(page, "service", "0 2")

    def place_at_rest():
        # A moving map shows its old picture, on which no text is drawn.
        for _ in range(100):
            if texts := drawn(page, "map"):
                return texts["1"]
            page.wait_for_timeout(100)
        pytest.fail("the map was never drawn again")

    before = place_at_rest()
    page.press("#map", "ArrowLeft")
    assert place_at_rest() == pytest.approx((before[0] + 60, before[1]))


def test_a_plan_that_carries_nothing(open_report, tmp_path):
    problem = wdm.read({"source": ["A", "C"], "target": ["B", "D"]}, {"source": ["A", "B"], "target": ["C", "D"]})
    wdm.write(wdm.plan(problem), tmp_path)
    page = open_report(tmp_path)
    assert page.inner_text("#headline") == "Nothing is carried: all 2 services are blocked."
    assert [row[1] for row in rows(page, "#blocked")] == ["A – C", "B – D"]
    assert set(drawn(page, "map")) == set("ABCD")
    find(page, "failure", "A")
    assert "No service is lost." in page.inner_text("#failure-details")


@pytest.mark.parametrize("reverse", [False, True])
def test_a_ring_shows_its_arcs_and_adms(open_report, tmp_path, reverse):
    services = {"service_id": ["a", "b", "c"], "source": [0, 1, 0], "target": [1, 3, 2]}
    wdm.write(wdm.ring(wdm.read(wdm.ring_network(4), services), reverse=reverse), tmp_path)
    page, adms = open_report(tmp_path), table(tmp_path, "adms")
    assert figures(page)["ADMs"].startswith(f"{len(adms)};")
    by_node = Counter(adm["node_id"] for adm in adms)
    assert {row[0]: int(row[3]) for row in rows(page, "#ring-adms")} == by_node
    texts, box = drawn(page, "ring-canvas"), page.locator("#ring-canvas").bounding_box()
    assert (texts["1"][0] < 0) == reverse  # the services run clockwise on the page
    for hop in table(tmp_path, "hops"):
        x, y = (sum(texts[hop[end]][axis] for end in ("from_node", "to_node")) for axis in (0, 1))
        scale = math.hypot(*texts[f"λ{hop['wavelength']}"]) / math.hypot(x, y)
        middle = {"x": box["width"] / 2 + scale * x, "y": box["height"] / 2 + scale * y}
        assert tooltip(page, "#ring-canvas", middle)[0] == hop["service_id"]


def test_thousands_of_wavelengths_can_be_reached(open_report, tmp_path):
    problem = wdm.read(wdm.ring_network(3), {"source": [0], "target": [2], "count": [3000]})
    wdm.write(wdm.ring(problem), tmp_path)
    page = open_report(tmp_path)
    last = next(hop["service_id"] for hop in table(tmp_path, "hops") if hop["wavelength"] == 3000)
    for key in ("ArrowDown", "End"):
        page.press("#spectrum-scroller", key)
    assert page.inner_text("#channel") == f"0 – 1, fiber 1. Wavelength 3000, 341.30 THz: working. {last}"
    assert "2990" in drawn(page, "spectrum-canvas")
    page.keyboard.press("Enter")
    assert "λ3000" in drawn(page, "ring-canvas")


def test_a_design_shows_routers_and_ports(open_report, tmp_path):
    size = ["--routers", "12", "--transceivers", "4", "--ports", "8", "--wavelengths", "8"]
    assert main(["design", *size, "-o", str(tmp_path)]) == 0
    routers, fibers = defaultdict(list), Counter()
    for router in table(tmp_path, "routers"):
        for home in (router["oxc_1"], router["oxc_2"]):
            routers[home].append(router["router_id"])
    for link in table(tmp_path, "links"):
        fibers.update({link["source"]: link["fibers"], link["target"]: link["fibers"]})
    page = open_report(tmp_path)
    assert [row[:5] for row in rows(page, "#design-ports")] == [
        [
            oxc,
            ", ".join(routers[oxc]) or "none",
            *map(str, (len(routers[oxc]), fibers[oxc], len(routers[oxc]) + fibers[oxc])),
        ]
        for oxc in (node["node_id"] for node in table(tmp_path, "nodes"))
    ]
    assert page.inner_text("#design-ports th >> nth=-1") == "Of 8"
    service = table(tmp_path, "services")[0]
    find(page, "service", service["service_id"])
    assert f"From router\n{service['source_router']}" in page.inner_text("#service-details .facts")


def test_a_stored_plan_of_format_1_opens(open_report, tmp_path):
    folder = shutil.copytree(Path(__file__).parents[2] / "fixtures" / "plan-format-1", tmp_path / "plan")
    assert main(["report", str(folder)]) == 0
    assert main(["verify", str(folder)]) == 0
    page = open_report(folder)
    assert first_cells(page, "#service-list") == [service["service_id"] for service in table(folder, "services")]
    assert figures(page)["Converters"].startswith(f"{len(table(folder, 'converters'))};")
