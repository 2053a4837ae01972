"""What all pages but a plan's report have in common. They have no script and load nothing."""

from collections.abc import Mapping
from importlib.resources import files
from string import Template

from wdm_algos import __version__
from wdm_io.folder.overview import page_mark


def framed_page(package: str, command: str, sections: Mapping[str, str], **parts: str) -> str:
    """The package's page.html and page.css, within frame.html. `sections` are linked by id, and `parts` are HTML."""
    own, report = files(package), files("converters.report")
    sheets = [*(report / "style" / f"{name}.css" for name in ("page", "verdict", "tables")), own / "page.css"]
    frame, body = (each.read_text(encoding="utf-8") for each in (files(__package__) / "frame.html", own / "page.html"))
    return Template(frame.replace("$body\n", body)).substitute(
        parts,
        mark=page_mark(command),
        command=command,
        style="\n".join(sheet.read_text(encoding="utf-8") for sheet in sheets),
        sections="".join(f'<a href="#{name}">{label}</a>' for name, label in sections.items()),
        version=__version__,
    )
