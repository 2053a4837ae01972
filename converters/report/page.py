"""Putting the page together from its frame, its style, its script and the plan."""

import base64
import hashlib
import json
from collections.abc import Iterable
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from converters.report.availability import NO_AVAILABILITY, missed_minimums, plan_availability
from converters.report.data import page_data
from converters.report.questions import Question
from converters.report.verdict import (
    Figure,
    assumptions,
    figures_by_question,
    headline,
    key_figures,
    proof_sentence,
    size,
    subhead,
)
from wdm_algos import __version__
from wdm_algos.model import Plan, Status
from wdm_algos.notes import warnings_among
from wdm_algos.optics.segment_quality import segment_quality
from wdm_io.folder.equipment_facts import segment_faults
from wdm_io.raw.text import counted, printable

_SOURCES = Path(__file__).parent
_STYLES = ("page", "verdict", "tables", "views", "print")
# They become one script, so each may use what those before it define.
_SCRIPTS = (
    "plan",
    "modes",
    "rules",
    "riders",
    "risks",
    "failures",
    "selection",
    "elements",
    "search",
    "csv",
    "listing",
    "availability",
    "canvas",
    "camera",
    "map-shapes",
    "map-scenes",
    "map",
    "full-links",
    "service-panel",
    "failure-details",
    "failure-panel",
    "explorer",
    "spectrum-grid",
    "spectrum",
    "ring",
    "design",
    "advice",
    "equipment",
    "clients",
    "bill",
    "spans",
    "address",
    "start",
)


def report_page(plan: Plan, summary: dict[str, Any]) -> str:
    """The verdict and the figures are plain HTML, for a preview that runs no script. The script draws the rest."""
    script = _joined(f"script/{name}.js" for name in _SCRIPTS)
    complete = plan.count(Status.PLANNED) == len(plan.services)
    if plan.services.modes and segment_faults(plan, segment_quality(plan)).any():
        complete = False
    warnings = [_text(each) for each in warnings_among(plan.notes)]
    availability = plan_availability(plan)
    sentences = [*assumptions(plan), availability.basis if availability else NO_AVAILABILITY]
    answers = figures_by_question(plan)
    if missed := missed_minimums(availability):
        answers[Question.CARRIED].append(Figure("Below minimum", *missed))
    key = key_figures(plan, [figure for each in answers.values() for figure in each])
    data = page_data(plan, summary, availability)
    return Template(_joined(["page.html"])).substitute(
        {question.name.lower(): f"<h2>{question.value}</h2>\n{_tiles(each)}" for question, each in answers.items()},
        title=_text(plan.network.name or "Network plan"),
        size=_text(size(plan, summary)),
        outcome="complete" if complete else "incomplete",
        headline=_headline_html(plan, summary),
        subhead=_text(subhead(plan)),
        warnings=warnings_section(warnings, len(warnings)),
        figures=_tiles(key),
        assumptions="\n".join(f"<li>{_text(sentence)}</li>" for sentence in sentences),
        version=__version__,
        style=_joined(f"style/{name}.css" for name in _STYLES),
        # Without a "<", no name can end the element that holds the data.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def warnings_section(items: list[str], count: int) -> str:
    """The box that stands first on a page, or nothing. The items are HTML."""
    if not items:
        return ""
    heading = f"{counted(count, 'warning')}: this may not be what you meant"
    listed = "".join(f"<li>{item}</li>" for item in items)
    return f'<section id="warnings" role="alert"><h2>{heading}</h2><ul>{listed}</ul></section>'


def _headline_html(plan: Plan, summary: dict[str, Any]) -> str:
    """What is proven may take more words than the verdict, and so gets lighter type."""
    proof = _text(proof_sentence(plan))
    return _text(headline(plan, summary)).replace(proof, f'<span class="muted">{proof}</span>')


def _tiles(figures: list[Figure]) -> str:
    return '<dl class="figures">\n{}\n</dl>'.format("\n".join(map(figure_html, figures))) if figures else ""


def _joined(names: Iterable[str]) -> str:
    return "\n".join((_SOURCES / name).read_text(encoding="utf-8") for name in names)


def _text(text: str) -> str:
    return escape(printable(text))


def figure_html(figure: Figure) -> str:
    label, value, remark = map(_text, figure)
    # A long number gets smaller type, since it must not be broken across lines.
    fitted = f' style="--letters: {len(value)}"' if len(value) > 8 and " " not in value else ""
    return f'<div><dt>{label}</dt><dd class="value"{fitted}>{value}</dd><dd class="remark">{remark}</dd></div>'
