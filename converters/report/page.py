"""Putting the page together from its frame, its style, its script and the plan."""

import base64
import hashlib
import json
from collections.abc import Iterable
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from converters.report.data import page_data
from converters.report.verdict import Figure, assumptions, figures, headline, size
from wdm_algos import __version__
from wdm_algos.model import Plan, Status
from wdm_io.raw.text import printable

_SOURCES = Path(__file__).parent
_STYLES = ("page", "verdict", "tables", "views", "print")
# They become one script, so each may use what those before it define.
_SCRIPTS = (
    "plan",
    "failures",
    "selection",
    "elements",
    "listing",
    "canvas",
    "camera",
    "map-shapes",
    "map-scenes",
    "map",
    "service-panel",
    "failure-panel",
    "explorer",
    "spectrum-grid",
    "spectrum",
    "ring",
    "design",
    "advice",
    "start",
)


def report_page(plan: Plan, summary: dict[str, Any]) -> str:
    """The verdict is plain HTML, so that it shows in a preview that runs no script. The script draws the rest."""
    script = _joined(f"script/{name}.js" for name in _SCRIPTS)
    complete = plan.count(Status.PLANNED) == len(plan.services)
    return Template(_joined(["page.html"])).substitute(
        title=_text(plan.network.name or "Network plan"),
        size=_text(size(plan, summary)),
        outcome="complete" if complete else "incomplete",
        headline=_text(headline(plan, summary)),
        figures="\n".join(map(_figure, figures(plan))),
        assumptions="\n".join(f"<li>{_text(sentence)}</li>" for sentence in assumptions(plan)),
        version=__version__,
        style=_joined(f"style/{name}.css" for name in _STYLES),
        # Without a "<", no name can end the element that holds the data.
        data=json.dumps(page_data(plan, summary), separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _joined(names: Iterable[str]) -> str:
    return "\n".join((_SOURCES / name).read_text(encoding="utf-8") for name in names)


def _text(text: str) -> str:
    return escape(printable(text))


def _figure(figure: Figure) -> str:
    label, value, remark = map(_text, figure)
    return f'<div><dt>{label}</dt><dd class="value">{value}</dd><dd class="remark">{remark}</dd></div>'
