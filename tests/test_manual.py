"""Every example in the README and the docs runs, page by page, and every link between them leads somewhere."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from converters.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A command, with its continued lines or its here-document.
COMMAND = re.compile(r"^.*<<'?(\w+)'?\n(?:.*\n)*?\1$|^(?:.*\\\n)*.+$", re.MULTILINE)
BLOCKED_SERVICES = 3


def examples(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def run_command(command):
    if command.startswith("wdm "):
        assert main(shlex.split(command.replace("\\\n", " "), comments=True)[1:]) in (0, BLOCKED_SERVICES), command
    else:
        subprocess.run(["sh", "-c", command], check=True)


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_pages_and_headings(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.is_file(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


def test_the_readme_lists_every_page():
    listed = re.findall(r"\]\(docs/(.*?\.md)\)", PAGES[0].read_text(encoding="utf-8"))
    assert set(listed) == {page.name for page in PAGES[1:]}
