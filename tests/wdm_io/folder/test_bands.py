"""The files of the plan in `tests/two_bands.py`."""

import json
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from python_calamine import CalamineWorkbook

from tests.converters.report.cases import written
from tests.helpers import rows
from tests.two_bands import two_band_plan
from wdm_algos.cost.articles import articles
from wdm_algos.model import Options
from wdm_io.folder.former_formats import former_version
from wdm_io.folder.load import load_plan
from wdm_io.problem import read_inputs


@pytest.fixture
def folder(wdm):
    return written(two_band_plan(), Path("plan").absolute())


def test_the_tables_state_the_bands_and_count_only_open_slots(wdm, folder):
    assert [hop["band"] for hop in rows(folder, "hops")] == list("LCCCLL")
    assert [segment["band"] for segment in rows(folder, "segments")] == list("LCCCL")
    names = ("bands", "bands_lit", "capacity", "utilization", "widest_free_block")
    assert [tuple(link[name] for name in names) for link in rows(folder, "links")] == [
        ("C+L", "C+L", 768, 18 / 768, 378),
        ("C+L", "C+L", 768, 12 / 768, 378),
        ("C", "C", 384, 6 / 384, 378),
    ]
    assert former_version(load_plan(folder)) == 3
    assert load_plan(folder).services.modes == two_band_plan().services.modes
    run = wdm("verify plan")
    assert run.status == 0
    assert "18 slots in use (2%), lit on 2 of 2 links, 4 transceivers" in run.out


@pytest.mark.parametrize(
    ("table", "column", "values"),
    [("hops", "band", "CCCCLL"), ("segments", "band", None), ("links", "bands_lit", "CCC")],
)
def test_verify_finds_a_wrong_or_missing_band(wdm, folder, table, column, values):
    cells = pq.read_table(file := folder / f"{table}.parquet").drop_columns(column)
    pq.write_table(cells.append_column(column, pa.array(list(values))) if values else cells, file)
    run = wdm("verify plan")
    assert run.status == 1
    assert column in run.out + run.err


@pytest.mark.parametrize("file", ["links.parquet", "network.graphml"])
@pytest.mark.parametrize("bands", [(), "C,L"])
def test_its_network_reads_back_unchanged(folder, file, bands):
    def spectrum(network):
        return [(link.bands, link.wavelengths, link.reserved) for link in network.links]

    task = read_inputs(folder / file).task(Options(all_pairs=1, bands=bands, strict=True))
    assert spectrum(task.network) == spectrum(two_band_plan().network)


@pytest.mark.parametrize(("backup", "in_l"), [("dedicated", [2, 1, 1]), ("shared", [1, 1, 0])])
def test_a_transceiver_for_the_l_band_is_another_article(backup, in_l):
    # In C: blue at A and B, gold at A and C, and red at B and C. In L: red at A and B, and gold's backup at A and C.
    held = articles(two_band_plan(backup))
    expected = {(node, 0): 2 for node in range(3)} | {(node, 1): count for node, count in enumerate(in_l) if count}
    assert (
        dict(zip(zip(held.node, held.band, strict=True), held.at_ends + held.in_regenerators, strict=True)) == expected
    )
    assert held.in_regenerators[held.node == 1].tolist() == [1, 1]


def test_the_exports_name_the_bands(wdm, folder):
    assert wdm("export plan -o plan.xlsx").status == wdm("export plan -o plan.geojson").status == 0
    book = CalamineWorkbook.from_path("plan.xlsx")

    def sheet(name, *headings):
        header, *lines = book.get_sheet_by_name(name).to_python()
        return [tuple(line[header.index(heading)] for heading in headings) for line in lines]

    assert sheet("Bill of materials", "Item", "Quantity", "Cost")[:3] == [
        ("fast, C band", 6, 30),
        ("fast, L band", 4, 20),
        ("Transceivers", 10, 50),
    ]
    assert ("B", "red", "L", "C") in sheet("Patch list", "Site", "Service", "In band", "Out band")
    assert sheet("Transceivers", "Site", "Band", "Transceivers")[:2] == [("A", "C", 2), ("A", "L", 2)]
    assert sheet("Links", "Bands") == [("C+L",), ("C+L",), ("C",)]
    links = [each["properties"] for each in json.loads(Path("plan.geojson").read_text())["features"][3:]]
    assert [link["wdm_bands_lit"] for link in links] == ["C+L", "C+L", "C"]
