"""The example notebook runs in a real kernel. `make test-notebook` installs one, and sets WDM_NOTEBOOK."""

import json
import os

import pytest

from tests.helpers import ROOT

NOTEBOOK = ROOT / "examples" / "first-plan.ipynb"


def test_it_is_stored_without_outputs_that_could_go_stale():
    assert not any(cell.get("outputs") for cell in json.loads(NOTEBOOK.read_bytes())["cells"])


@pytest.mark.skipif(not os.environ.get("WDM_NOTEBOOK"), reason="make test-notebook runs this")
def test_it_runs_and_shows_its_views_and_figures(tmp_path, monkeypatch):
    import nbclient
    import nbformat

    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):  # so that the user's own kernels and settings have no say
        monkeypatch.setenv(name, str(tmp_path / name))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbformat.validate(notebook)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=300)

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    # IPython only prints the error of a view, and goes on.
    assert [output for output in outputs if output.output_type not in ("execute_result", "display_data")] == []
    problem, result, links, spectrum, maps, availability = (output.data for output in outputs)
    assert "20 nodes, 32 links" in problem["text/html"]
    assert '<img src="data:image/png;base64,' in result["text/html"]
    assert "link_id" in links["text/plain"]
    assert "image/png" in spectrum and "image/png" in maps
    assert "of the time" in availability["text/html"]
    assert (tmp_path / "plan" / "map.pdf").read_bytes().startswith(b"%PDF")
