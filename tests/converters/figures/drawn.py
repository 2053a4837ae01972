"""Plans to draw, and what a figure shows once it is drawn."""

import io
from functools import cache
from itertools import combinations

import numpy as np
from matplotlib.text import Text

import wdm
from converters.figures.node_labels import NodeLabels
from converters.figures.paper import quiet_glyphs
from tests.helpers import ROOT
from wdm_algos.model import Options, Plan, Services

FIXTURES = ROOT / "tests" / "fixtures"


@cache
def stored(name):
    return wdm.load(FIXTURES / name)


def by_hand(network, services=None, wavelength=(), fiber=None, **options):
    """The services on their given routes, with these channels for their hops."""
    services = Services.between([], []) if services is None else services
    return Plan(
        network=network,
        services=services,
        options=Options(**options),
        paths=services.given,
        reason=np.zeros(len(services), np.int8),
        wavelength=np.array(wavelength, np.int32),
        fiber=np.array(fiber or [1] * len(wavelength), np.int32),
    )


def text_boxes(figure):
    """Each text that drawing the figure really draws, with its box in pixels."""
    drawn, original = {}, Text.draw

    def recording(text, renderer):
        original(text, renderer)
        if text.get_visible() and text.get_text().strip():
            drawn[text] = text.get_window_extent(renderer)

    Text.draw = recording
    try:
        with quiet_glyphs():
            figure.draw_without_rendering()
    finally:
        Text.draw = original
    return [(text.get_text(), box) for text, box in drawn.items()]


def legible_texts(figure):
    """The texts, of which none may overlap another or leave the figure."""
    boxes, page = text_boxes(figure), figure.bbox.padded(0.5)
    assert [(one, other) for (one, box), (other, its) in combinations(boxes, 2) if box.fully_overlaps(its)] == []
    assert [text for text, box in boxes if not (page.contains(*box.p0) and page.contains(*box.p1))] == []
    return [text for text, _ in boxes]


def node_labels(figure):
    return [text for labels in figure.findobj(NodeLabels) for text in labels.texts if text.get_visible()]


def legend_of(figure):
    return [text.get_text() for text in figure.axes[0].get_legend().get_texts() if text.get_text().strip()]


def saved(figure, format):
    figure.savefig(file := io.BytesIO(), format=format, dpi=72)
    return file.getvalue()
