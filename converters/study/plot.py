"""One small plot as SVG: a figure against an axis of the grid, with a series for each setting of the others."""

import math
from collections.abc import Callable, Iterator, Sequence
from html import escape
from itertools import groupby
from statistics import fmean
from typing import Any, NamedTuple

from converters.study.grid import value_text
from wdm_io.raw.text import counted, printable

# Okabe and Ito's colours. Each has a shape of its own, so that none has to be told apart by colour.
STYLES = (
    ("#0072b2", "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0"),
    ("#d55e00", "M-3.6-3.6h7.2v7.2h-7.2z"),
    ("#009e73", "M0-5L4.8 3.6h-9.6z"),
    ("#cc79a7", "M0-5.2L5.2 0 0 5.2-5.2 0z"),
    ("#1b2733", "M0 5L4.8-3.6h-9.6z"),
    ("#e69f00", "M-1.7-5h3.4v3.3h3.3v3.4h-3.3v3.3h-3.4v-3.3h-3.3v-3.4h3.3z"),
    ("#56b4e9", "M5 0L-3.6 4.8v-9.6z"),
    ("#7a7a7a", "M-5 0L3.6 4.8v-9.6z"),
)
MUTED = "#566573"
WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM = 320, 58, 314, 10, 150
_LETTER = 6.3  # about the width of one in a label
_LONGEST_LABEL = 16


class Series(NamedTuple):
    name: str
    samples: Sequence[Sequence[float]]  # at each value of the axis, a figure for each seed


def text(words: object) -> str:
    return escape(printable(str(words)))


def number_text(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 1000 else f"{number:.4g}"


def legend(names: Sequence[str]) -> str:
    keys = (
        f'<li><svg viewBox="-6 -6 12 12" aria-hidden="true"><path d="{shape}" fill="{colour}"/></svg>{text(name)}</li>'
        for name, (colour, shape) in zip(names, STYLES, strict=False)
    )
    return f'<ul class="series">{"".join(keys)}</ul>'


def plot(title: str, axis: str, values: Sequence[Any], series: Sequence[Series], link: str = "") -> str:
    """For a page. `link` is HTML, and stands beside the title."""
    shapes, height = drawing(axis, values, series)
    return (
        f'<figure><figcaption>{text(title)}{link}</figcaption><svg viewBox="0 0 {WIDTH} {height}" role="img"'
        f' aria-label="{text(title)} against {text(axis)}">{shapes}</svg></figure>'
    )


def drawing(axis: str, values: Sequence[Any], series: Sequence[Series]) -> tuple[str, int]:
    """The shapes, which need no style sheet, and their height. Lines join the marks where the axis is a quantity."""
    samples = [sample for each in series for sample in each.samples if sample]
    highest = max((fmean(sample) + half_width(sample) for sample in samples), default=0)
    ticks = _ticks(highest, whole=all(isinstance(figure, int) for sample in samples for figure in sample))
    is_quantity = axis != "seed" and len(values) > 1 and all(type(value) in (int, float) for value in values)
    places = _places(values, is_quantity)
    labels = list(map(value_text, values))

    def height(figure: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * figure / ticks[-1], 1)

    parts = [
        f'<path class="rule" d="M{_LEFT} {height(tick)}H{_RIGHT}" stroke="#dce2e8"/>'
        f'<text x="{_LEFT - 6}" y="{height(tick) + 4:.1f}" text-anchor="end">{number_text(tick)}</text>'
        for tick in ticks
    ]
    # Side by side, so that equal figures do not hide each other.
    apart = min(5 if is_quantity else 9, (_RIGHT - _LEFT) / len(values) / (len(series) + 1))
    for at, (each, (colour, shape)) in enumerate(zip(series, STYLES, strict=False)):
        shifted = [round(place + apart * (at - (len(series) - 1) / 2), 1) for place in places]
        parts.append(f'<g fill="{colour}" stroke="{colour}" stroke-width="1.5">')
        parts += _lines(shifted, each, height) if is_quantity else ()
        for place, label, sample in zip(shifted, labels, each.samples, strict=True):
            if sample:
                name = ", ".join(filter(None, (f"{axis} {label}", each.name)))
                parts.append(_mark(place, sample, height, shape, name))
        parts.append("</g>")
    scale, foot = _scale(places, labels, is_quantity)
    name = (
        f'<text x="{(_LEFT + _RIGHT) / 2}" y="{foot + 17}" font-weight="600" text-anchor="middle">{text(axis)}</text>'
    )
    return f'<g fill="{MUTED}" font-size="11">{"".join(parts)}{scale}{name}</g>', foot + 22


def half_width(sample: Sequence[float]) -> float:
    """That of the 95% confidence interval of the mean, by Student's t. One value has no interval, and gives 0."""
    if len(sample) < 2:
        return 0.0
    from scipy.special import stdtrit

    mean, degrees = fmean(sample), len(sample) - 1
    variance = math.fsum((value - mean) ** 2 for value in sample) / degrees
    return float(stdtrit(degrees, 0.975)) * math.sqrt(variance / len(sample)) if len(set(sample)) > 1 else 0.0


def _ticks(highest: float, whole: bool) -> list[float]:
    """From zero, in at most five steps of 1, 2 or 5 times a power of ten."""
    least = max(highest / 5, 1 if whole or not highest else 0)
    power = 10 ** math.floor(math.log10(least))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
    return [step * count for count in range(max(math.ceil(highest / step), 1) + 1)]


def _places(values: Sequence[Any], to_scale: bool) -> list[float]:
    width = _RIGHT - _LEFT
    if to_scale:
        low, span = min(values), max(values) - min(values)
        return [_LEFT + width * (0.1 + 0.8 * ((value - low) / span)) for value in values]
    return [_LEFT + width * (at + 0.5) / len(values) for at in range(len(values))]


def _lines(places: list[float], series: Series, height: Callable[[float], float]) -> Iterator[str]:
    """A line breaks where there is no plan."""
    for has_plans, stretch in groupby(sorted(zip(places, series.samples, strict=True)), lambda pair: bool(pair[1])):
        if has_plans:
            points = " ".join(f"{place},{height(fmean(sample))}" for place, sample in stretch)
            yield f'<polyline points="{points}" fill="none"/>'


def _mark(place: float, sample: Sequence[float], height: Callable[[float], float], shape: str, name: str) -> str:
    """No figure is negative, so a bar that would reach below zero ends there, without its cap."""
    mean, half = fmean(sample), half_width(sample)
    low, high = mean - half, mean + half
    caps = "".join(f"M{place - 3:.1f} {height(end)}h6" for end in (low, high) if end >= 0)
    bar = f'<path class="span" d="M{place} {height(max(low, 0))}V{height(high)}{caps}" stroke-width="1"/>'
    span = f" (95% interval {number_text(low)} to {number_text(high)}, {counted(len(sample), 'seed')})"
    return (
        f'{bar if half else ""}<path class="mark" transform="translate({place} {height(mean)}) scale(.8)" d="{shape}"'
        f' stroke="white" stroke-width="0.6"><title>{text(name)}: {number_text(mean)}{span * (len(sample) > 1)}</title>'
        "</path>"
    )


def _scale(places: list[float], labels: list[str], is_quantity: bool) -> tuple[str, int]:
    """The labels of the axis, and where they end. Names slant where they would touch, and numbers thin out."""
    labels = [label if len(label) <= _LONGEST_LABEL else f"…{label[1 - _LONGEST_LABEL :]}" for label in labels]
    widest = _LETTER * max(map(len, labels)) + 4
    slanted = not is_quantity and widest > max((_RIGHT - _LEFT) / len(labels), 4 * _LETTER)
    parts, last = [], -math.inf
    for place, label in sorted(zip(places, labels, strict=True)):
        if place - last >= (14 if slanted else widest) - 0.01:
            last = place
            turn = 'rotate(-45)" text-anchor="end"' if slanted else '" text-anchor="middle"'
            parts.append(f'<text transform="translate({place:.1f} {_BOTTOM + 17}){turn}>{text(label)}</text>')
    return "".join(parts), _BOTTOM + 17 + (round(0.7 * widest) if slanted else 0)
