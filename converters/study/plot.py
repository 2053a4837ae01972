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
_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM = 320, 58, 314, 10, 150
_LETTER = 6.3  # about the width of one in a label
_LONGEST_LABEL = 16


class Series(NamedTuple):
    name: str
    samples: Sequence[Sequence[float]]  # the runs' figures at each value of the axis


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


def plot(title: str, axis: str, values: Sequence[Any], series: Sequence[Series]) -> str:
    """A mark is the mean of its runs, and its bar spans them. Lines join the marks where the axis is a quantity."""
    figures = [figure for each in series for sample in each.samples for figure in sample]
    ticks = _ticks(max(figures, default=0), whole=all(isinstance(figure, int) for figure in figures))
    is_quantity = axis != "seed" and len(values) > 1 and all(type(value) in (int, float) for value in values)
    places = _places(values, is_quantity)
    labels = list(map(value_text, values))

    def height(figure: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * figure / ticks[-1], 1)

    parts = [
        f'<path class="rule" d="M{_LEFT} {height(tick)}H{_RIGHT}"/>'
        f'<text x="{_LEFT - 6}" y="{height(tick) + 4:.1f}" text-anchor="end">{number_text(tick)}</text>'
        for tick in ticks
    ]
    # Side by side, so that equal figures do not hide each other.
    apart = min(5 if is_quantity else 9, (_RIGHT - _LEFT) / len(values) / (len(series) + 1))
    for at, (each, (colour, shape)) in enumerate(zip(series, STYLES, strict=False)):
        shifted = [round(place + apart * (at - (len(series) - 1) / 2), 1) for place in places]
        parts += [f'<g color="{colour}">', *(_lines(shifted, each, height) if is_quantity else ())]
        for place, label, sample in zip(shifted, labels, each.samples, strict=True):
            if sample:
                name = ", ".join(filter(None, (f"{axis} {label}", each.name)))
                parts.append(_mark(place, sample, height, shape, name))
        parts.append("</g>")
    scale, foot = _scale(places, labels, is_quantity)
    return (
        f'<figure><figcaption>{text(title)}</figcaption><svg viewBox="0 0 {_WIDTH} {foot + 22}" role="img"'
        f' aria-label="{text(title)} against {text(axis)}">{"".join(parts)}{scale}'
        f'<text class="axis" x="{(_LEFT + _RIGHT) / 2}" y="{foot + 17}">{text(axis)}</text></svg></figure>'
    )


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
            yield f'<polyline points="{" ".join(f"{place},{height(fmean(sample))}" for place, sample in stretch)}"/>'


def _mark(place: float, sample: Sequence[float], height: Callable[[float], float], shape: str, name: str) -> str:
    low, mean, high = min(sample), fmean(sample), max(sample)
    bar = f'<path class="span" d="M{place} {height(low)}V{height(high)}"/>' if low < high else ""
    span = f" ({counted(len(sample), 'run')}, {number_text(low)} to {number_text(high)})" if len(sample) > 1 else ""
    return (
        f'{bar}<path class="mark" transform="translate({place} {height(mean)})" d="{shape}">'
        f"<title>{text(name)}: {number_text(mean)}{span}</title></path>"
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
