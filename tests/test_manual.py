"""Every example in the README and the docs runs, page by page, and every link between them leads somewhere."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from benchmarks import columns
from benchmarks.__main__ import publish
from converters.cli import main
from wdm_algos.optics.catalogues import CATALOGUES

ROOT = Path(__file__).parents[1]
README, INDEX = ROOT / "README.md", ROOT / "docs" / "benchmarks" / "README.md"
MANUAL, MEASUREMENTS = sorted((ROOT / "docs").glob("*.md")), sorted(INDEX.parent.glob("*.md"))
PAGES = [README, *MANUAL, *MEASUREMENTS]
# A command, with its continued lines or its here-document.
COMMAND = re.compile(r"^.*<<'?(\w+)'?\n(?:.*\n)*?\1$|^(?:.*\\\n)*.+$", re.MULTILINE)
BLOCKED_SERVICES = 3


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def places_for_tables(pages):
    return [name for page in pages for name in re.findall(r"<!-- figures:(\S+) -->", page.read_text(encoding="utf-8"))]


def examples(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def run_command(command):
    if command.startswith("wdm "):
        assert main(shlex.split(command.replace("\\\n", " "), comments=True)[1:]) in (0, BLOCKED_SERVICES), command
    else:
        subprocess.run(["sh", "-c", command], check=True)


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=name_of)
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in examples(page):
        if language == "python":
            exec(code, names)
        else:
            for command in COMMAND.finditer(code):
                run_command(command[0])
    assert len(list(tmp_path.iterdir())) > 1, "the examples wrote nothing"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_pages_and_headings(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.is_file(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


def test_the_readme_lists_every_page():
    listed = re.findall(r"\]\(docs/(.*?\.md)\)", README.read_text(encoding="utf-8"))
    assert set(listed) >= {*(page.name for page in MANUAL), "benchmarks/README.md"}


def test_the_index_lists_every_page_of_measurements_and_every_benchmark():
    index = INDEX.read_text(encoding="utf-8")
    assert set(re.findall(r"\]\(([\w-]+\.md)\)", index)) == {page.name for page in MEASUREMENTS if page != INDEX}
    modules = {file.stem for file in (ROOT / "benchmarks").glob("*.py") if "\ndef tables(" in file.read_text("utf-8")}
    assert modules - set(re.findall(r"`(\w+)`", index)) == {"algorithms", "columns"}  # which measure nothing


def test_the_manual_has_the_built_in_catalogues_as_they_are():
    page = (ROOT / "docs" / "equipment.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `(\w+)` \| (.*) \|$", page, re.MULTILINE)) == {
        (name, f"{m.name} | {m.gbps:g} | {m.gbaud:g} | {m.width_ghz:g} | {m.osnr_db:g} | {int(m.reach_km):,}")
        for name, modes in CATALOGUES.items()
        for m in modes
    }


def test_the_manual_has_the_columns_as_they_are_defined():
    page = (ROOT / "docs" / "tables.md").read_text(encoding="utf-8")
    listed = f"<!-- figures:columns -->\n{columns.tables()['columns']}\n<!-- /figures -->"
    assert listed in page, "run python -m benchmarks.columns"


def test_the_manual_holds_no_measurements():
    assert places_for_tables(MANUAL) == ["algorithms", "columns"]


def test_each_table_of_measurements_stands_once_and_has_a_benchmark():
    places = places_for_tables(MEASUREMENTS)
    code = "".join(file.read_text(encoding="utf-8") for file in (ROOT / "benchmarks").glob("*.py"))
    assert len(places) == len(set(places)) > 0
    assert [name for name in places if f'"{name}"' not in code] == []


def test_a_benchmark_replaces_its_table_and_nothing_else(tmp_path):
    docs = shutil.copytree(ROOT / "docs", tmp_path / "docs")
    page = docs / "benchmarks" / "ring.md"
    before, rest = page.read_text(encoding="utf-8").split("<!-- figures:ring-table-3 -->\n")
    publish("ring-table-3", "| new \\1 |", docs)
    after = rest[rest.index("<!-- /figures -->") :]
    assert page.read_text(encoding="utf-8") == f"{before}<!-- figures:ring-table-3 -->\n| new \\1 |\n{after}"
    with pytest.raises(SystemExit, match="nowhere"):
        publish("nowhere", "", docs)
