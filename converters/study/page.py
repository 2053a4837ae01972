"""study.html: each figure against each axis of the grid, and the runs. It has no script and loads nothing."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import product
from typing import Any

from converters.report import REPORT
from converters.report.page import warnings_section
from converters.study import RESULTS
from converters.study.frame import framed_page
from converters.study.grid import Study, value_text
from converters.study.plot import STYLES, Series, legend, number_text, plot, text
from converters.study.results import Outcome
from wdm_io.folder.overview import page_mark
from wdm_io.folder.summary import BILL_FIGURES
from wdm_io.raw.text import counted

MARK = page_mark("study")  # a name of earlier releases
_MAIN_FIGURES = {
    "cost": "Cost",
    "gbps_carried": "Gb/s carried",
    "converters": "Converters",
    "blocked": "Blocked services",
    "channels": "Channels",
    "fibers": "Fiber pairs",
    "wavelengths_used": "Wavelengths used",
    "seconds": "Seconds",
}
# These are plotted where they differ between runs, and the main ones unless they are 0 in all.
_FURTHER_FIGURES = {
    "converters_lower_bound": "Lower bound on converters",
    "wavelengths_lower_bound": "Lower bound on wavelengths",
    "cost_lower_bound": "Lower bound on cost",
    "watts": "Power in W",
    "transceivers": "Transceivers",
    "gbps_asked": "Gb/s asked",
    "regenerators": "Regenerators",
    "converter_sites": "Converter sites",
    "converter_sites_lower_bound": "Lower bound on converter sites",
    "longest_segment_km": "Longest segment in km",
    "sharing_factor": "Sharing factor",
    "services": "Services",
    "planned": "Planned services",
    "unprotected": "Services left unprotected",
}
_CASES_OPEN = 3
_MOST_ROWS = 2000
_MOST_LISTED = 50


def study_page(study: Study, outcomes: list[Outcome]) -> str:
    cases = defaultdict(list)
    for outcome in outcomes:
        cases[outcome.run.case].append(outcome)
    failed = sum(outcome.summary is None for outcome in outcomes)
    blocking = sum(bool(outcome.figure("blocked")) for outcome in outcomes)
    sizes = [
        counted(len(cases), "case"),
        *(f"{counted(len(values), 'value')} of {name}" for name, values in study.grid.items()),
    ]
    return framed_page(
        "converters.study",
        "study",
        {"runs": "All runs"},
        title=text(study.file.stem),
        size=text(f"{counted(len(outcomes), 'run')}: {', '.join(sizes)}"),
        outcome="incomplete" if failed or blocking else "complete",
        headline=_headline(len(outcomes), failed, blocking),
        options=text(", ".join(f"{name} {value_text(value)}" for name, value in study.options.items()) or "none"),
        warnings=_warnings(outcomes),
        errors=_errors(outcomes),
        plots=_plots(study, cases),
        runs=_runs(study, outcomes),
    )


def _headline(runs: int, failed: int, blocking: int) -> str:
    if not failed and not blocking:
        return "Every run has a checked plan, and no service is blocked."
    first = f"{failed:,} of {counted(runs, 'run')} failed." if failed else "Every run has a checked plan."
    return first + (f" Services are blocked in {counted(blocking, 'plan')}." if blocking else "")


def _tally(found: Counter[tuple[str, str]], rest: str) -> list[str]:
    """The commonest texts as HTML, each with its case, if any, and its number of runs."""
    items = [
        f"{f'<b>{text(case)}</b>, ' if case else ''}{counted(count, 'run')}: {text(words)}"
        for (case, words), count in found.most_common(_MOST_LISTED)
    ]
    return items + [f"The others are in {rest}."] * (len(found) > _MOST_LISTED)


def _items(items: list[str]) -> str:
    return "".join(f"<li>{item}</li>" for item in items)


def _warnings(outcomes: list[Outcome]) -> str:
    found = Counter((each.run.case, words) for each in outcomes for words in each.warnings)
    return warnings_section(_tally(found, "each run's summary.json"), len(found))


def _errors(outcomes: list[Outcome]) -> str:
    items = _tally(Counter((outcome.run.case, outcome.error) for outcome in outcomes if outcome.error), RESULTS)
    return f'<ul id="errors">{_items(items)}</ul>' if items else ""


def _plots(study: Study, cases: Mapping[str, list[Outcome]]) -> str:
    """Networks differ too much in size to share a scale, so each case has its own plots."""
    if not study.grid:
        outcomes = [each[0] for each in cases.values()]
        return _section("All cases", outcomes, {"case": list(cases)}, is_open=True)
    return "\n".join(
        _section(case, outcomes, study.grid, at < _CASES_OPEN) for at, (case, outcomes) in enumerate(cases.items())
    )


def _section(title: str, outcomes: list[Outcome], grid: dict[str, list[Any]], is_open: bool) -> str:
    planned = [outcome for outcome in outcomes if outcome.summary]
    if not planned:
        return ""
    labels = _MAIN_FIGURES | _FURTHER_FIGURES
    found = {name: {outcome.figure(name) for outcome in planned} for name in labels}
    figures = {
        name: label
        for name, label in labels.items()
        if any(found[name]) and (name in _MAIN_FIGURES or len(found[name]) > 1)
    }
    same = [
        f"{label.lower()} {number_text(value)}"
        for name, label in labels.items()
        for value in found[name]
        if name not in figures and value is not None
    ]
    remark = f"In every plan: {', '.join(same)}" if same else ""
    return (
        f"<section><details{' open' if is_open else ''}><summary><h2>{text(title)}</h2>"
        f' <span class="muted">{remark}</span></summary>'
        f"{''.join(_against(axis, grid, planned, figures) for axis in grid)}{_notes(planned)}</details></section>"
    )


def _notes(outcomes: list[Outcome]) -> str:
    """What wdm plan would have said of each run, such as that an algorithm made the services tunable."""
    items = _tally(Counter(("", note) for outcome in outcomes for note in outcome.notes), RESULTS)
    return f'<details class="notes"><summary>Notes</summary><ul>{_items(items)}</ul></details>' if items else ""


def _against(axis: str, grid: dict[str, list[Any]], outcomes: list[Outcome], figures: dict[str, str]) -> str:
    others = [name for name in grid if name != axis and len(grid[name]) > 1]
    split = _series_axes(others, grid)
    groups = defaultdict(list)
    for outcome in outcomes:
        point = outcome.run.point | {"case": outcome.run.case}
        groups[tuple(point[name] for name in split), point[axis]].append(outcome)
    names = {
        setting: ", ".join(f"{name} {value_text(value)}" for name, value in zip(split, setting, strict=True))
        for setting in product(*(grid[name] for name in split))
    }
    plots = []
    for figure, label in figures.items():
        series = [
            Series(name, [_sample(groups[setting, value], figure) for value in grid[axis]])
            for setting, name in names.items()
        ]
        plots.append(plot(label, axis, grid[axis], series))
    pooled = " and ".join(name for name in others if name not in split)
    remark = f"A mark is the mean over {pooled}, and its bar spans those runs." if pooled else ""
    return (
        f'<div class="against"><h3>Against {axis} <span class="muted">{remark}</span></h3>'
        f'{legend(list(names.values())) if split else ""}<div class="plots">{"".join(plots)}</div></div>'
    )


def _series_axes(others: list[str], grid: dict[str, list[Any]]) -> list[str]:
    """The axes whose values get series of their own, as far as the styles go. Seeds are repeats, and never do."""
    split: list[str] = []
    for name in others:
        if name != "seed" and math.prod(len(grid[each]) for each in (*split, name)) <= len(STYLES):
            split.append(name)
    return split


def _sample(outcomes: list[Outcome], figure: str) -> list[float]:
    return [value for outcome in outcomes if (value := outcome.figure(figure)) is not None]


def _runs(study: Study, outcomes: list[Outcome]) -> str:
    head = [f"<th>{name}</th>" for name in ("Case", *study.grid, "Result")]
    known = {name for name in BILL_FIGURES if _sample(outcomes, name)}
    figures = {name: label for name, label in _MAIN_FIGURES.items() if name in known or name not in BILL_FIGURES}
    head += [f'<th class="number">{label}</th>' for label in figures.values()]
    rows = "\n".join(_row(outcome, figures) for outcome in outcomes[:_MOST_ROWS])
    more = f'<p class="more">The first {_MOST_ROWS:,}. All are in {RESULTS}.</p>' if len(outcomes) > _MOST_ROWS else ""
    return f"<table><thead><tr>{''.join(head)}</tr></thead><tbody>\n{rows}\n</tbody></table>{more}"


def _row(outcome: Outcome, figures: dict[str, str]) -> str:
    """A narrow screen shows a row as a card, in which each cell names its column."""
    settings = {"Case": outcome.run.case} | outcome.run.point
    cells = [f'<td data-name="{name}">{text(value_text(value))}</td>' for name, value in settings.items()]
    if outcome.summary is None:
        cells.append(f'<td class="bad">failed</td><td class="error" colspan="{len(figures)}">')
        return f"<tr>{''.join(cells)}{text(outcome.error)}</td></tr>"
    target = REPORT if REPORT in outcome.summary["files"] else ""
    result = "optimal" if outcome.figure("optimal") else "valid"
    cells.append(f'<td data-name="Result"><a href="{text(outcome.folder)}/{target}">{result}</a></td>')
    cells += [
        f'<td class="number" data-name="{label}">{"" if value is None else number_text(value)}</td>'
        for label, value in zip(figures.values(), map(outcome.figure, figures), strict=True)
    ]
    return f"<tr>{''.join(cells)}</tr>"
