"""Which figures of a study are plotted against what, and from which runs. The page and the files show the same."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from statistics import fmean
from typing import Any, NamedTuple

from converters.study.grid import Study, value_text
from converters.study.plot import STYLES, Series
from converters.study.results import Outcome
from wdm_io.raw.text import numbered

MAIN_FIGURES = {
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
    "blocking_ratio": "Blocking ratio",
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
    "seconds_assign": "Seconds of assignment",
}
_LABELS = MAIN_FIGURES | _FURTHER_FIGURES
_ALL_CASES = "All cases"
_LONGEST_STEM = 60


class Chart(NamedTuple):
    file: str
    case: str
    title: str
    axis: str
    values: list[Any]
    series: list[Series]
    remark: str  # what the marks and bars stand for


class Section(NamedTuple):
    title: str
    outcomes: list[Outcome]  # those with a plan
    same: dict[str, float]  # by label, the figures that are not plotted because all plans agree in them
    charts: list[list[Chart]]  # for each axis


def sections(study: Study, outcomes: list[Outcome]) -> Iterator[Section]:
    """Networks differ too much in size to share a scale, so each case has its own plots."""
    planned = defaultdict(list)
    for outcome in outcomes:
        if outcome.summary:
            planned[outcome.run.case if study.grid else _ALL_CASES].append(outcome)
    grid = _axes(study)
    for title, stem in _stems(study).items():
        if own := planned[title]:
            found = {name: {outcome.figure(name) for outcome in own} for name in _LABELS}
            shown = [name for name in _LABELS if any(found[name]) and (name in MAIN_FIGURES or len(found[name]) > 1)]
            same = {_LABELS[name]: each for name in _LABELS if name not in shown for each in found[name] - {None}}
            yield Section(title, own, same, [_against(axis, grid, own, shown, title, stem) for axis in grid if shown])


def possible_files(study: Study) -> set[str]:
    """Which of them are written depends on the plans."""
    return {_file(*each) for each in product(_stems(study).values(), _LABELS, _axes(study))}


def _axes(study: Study) -> dict[str, list[Any]]:
    """The load leads and the seed comes last, whatever their places in the file."""
    grid = study.grid or {"case": [run.case for run in study.runs]}
    return {name: grid[name] for name in sorted(grid, key=lambda name: (name != "load", name == "seed"))}


def _stems(study: Study) -> dict[str, str]:
    """By the title of each section, how the names of its files begin. Some file systems ignore letter case."""
    titles = list(dict.fromkeys(run.case for run in study.runs)) if study.grid else [_ALL_CASES]
    stems = ("-".join(re.findall(r"[a-z0-9_]+", title.lower()))[:_LONGEST_STEM] or "case" for title in titles)
    return dict(zip(titles, numbered(stems), strict=True))


def _file(stem: str, figure: str, axis: str) -> str:
    return f"{stem}-{figure}-by-{axis}.svg"


def _against(
    axis: str, grid: dict[str, list[Any]], outcomes: list[Outcome], figures: list[str], case: str, stem: str
) -> list[Chart]:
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
    pooled = [name for name in others if name not in split]
    remark = _remark(pooled, list(groups.values()))
    label = _with_unit(axis, outcomes)

    def series(figure: str) -> list[Series]:
        return [
            Series(name, [_by_seed(groups[setting, value], figure) for value in grid[axis]])
            for setting, name in names.items()
        ]

    return [
        Chart(_file(stem, figure, axis), case, _LABELS[figure], label, grid[axis], series(figure), remark)
        for figure in figures
    ]


def _with_unit(axis: str, outcomes: list[Outcome]) -> str:
    units = {"Gb/s" if outcome.run.options.equipment else "services" for outcome in outcomes}
    return f"load ({' or '.join(sorted(units))})" if axis == "load" else axis


def _series_axes(others: list[str], grid: dict[str, list[Any]]) -> list[str]:
    """The axes whose values get series of their own, as far as the styles go. Seeds are repeats, and never do."""
    split: list[str] = []
    for name in others:
        if name != "seed" and math.prod(len(grid[each]) for each in (*split, name)) <= len(STYLES):
            split.append(name)
    return split


def _by_seed(outcomes: list[Outcome], figure: str) -> list[float]:
    """Only seeds are independent repeats. Runs of one seed that differ in other options count as one, by their mean."""
    found = defaultdict(list)
    for outcome in outcomes:
        if (value := outcome.figure(figure)) is not None:
            found[outcome.run.options.seed].append(value)
    return [fmean(values) if len(values) > 1 else values[0] for values in found.values()]


def _remark(pooled: list[str], groups: list[list[Outcome]]) -> str:
    options = " and ".join(name for name in pooled if name != "seed")
    if "seed" not in pooled:
        return f"A mark is the mean over {options}." if options else ""
    seeds = sorted({len({outcome.run.options.seed for outcome in group}) for group in groups})
    if seeds == [1]:
        return f"A mark is {f'the mean over {options}' if options else 'a run'} of the one seed that gave a plan."
    count = f"{seeds[0]} to {seeds[-1]}" if len(seeds) > 1 else seeds[0]
    first = f"Each seed counts with its mean over {options}. " if options else ""
    varies = "Each seed has its own traffic." if groups[0][0].run.traffic else "All seeds plan the same demands."
    return (
        f"{first}A mark is the mean over {count} seeds, and its bar the 95% confidence interval (Student's t). {varies}"
    )
