"""The spectrum, read back from its pixels."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from converters.figures import spectrum
from converters.figures.plan_figure import plan_figure
from converters.figures.spectrum_cells import Use, sampled, spectrum_cells
from tests.builders import network_of, services_of
from tests.converters.figures.drawn import by_hand, legend_of, legible_texts, stored, text_boxes
from wdm_algos.model.kept import held_as_kept

LETTERS = dict(zip(Use, ".r wdsk", strict=True))


def spectrum_of(plan, ax=None):
    return plan_figure(plan, "spectrum", None, True, ax)


def pixels_as_letters(figure, rows, width):
    """For each of these heights, the fill that is nearest to the colour of each wavelength."""
    figure.canvas.draw()
    image = np.asarray(figure.canvas.buffer_rgba())[::-1, :, :3] / 255
    fills = np.array([to_rgb(spectrum.FILLS[use].colour) for use in Use])

    def letter(wavelength, row):
        x, y = figure.axes[0].transData.transform((wavelength, row)).astype(int)
        colour = np.median(image[y - 2 : y + 3, x - 9 : x + 10], axis=(0, 1))
        return LETTERS[Use(np.abs(fills - colour).sum(axis=1).argmin())]

    return ["".join(letter(wavelength, row) for wavelength in range(1, width + 1)) for row in rows]


@pytest.mark.parametrize("as_image", [False, True])
def test_each_channel_has_the_fill_of_its_use(as_image, monkeypatch):
    monkeypatch.setattr(spectrum, "MOST_RECTANGLES", 0 if as_image else 100)
    network = network_of("A-B B-C A-C", (6,), L0={"wavelengths": (6, 4), "reserved": (4, 6)})
    routes = ["A>B", "A>C A>B>C", "B>C B>A>C"]
    services = services_of(network, routes, ["none", "dedicated", "shared"], slots=np.array([2, 1, 1], np.int32))
    plan = by_hand(network, services, [2, 1, 1, 1, 5, 5, 5], [2, 1, 1, 1, 1, 1, 1])
    figure, notes = spectrum_of(plan)
    assert pixels_as_letters(figure, [0.75, 1.25, 2, 3], 6) == ["d..rsr", ".wwr  ", "d...w.", "w...s."]
    assert legend_of(figure) == ["Working", "Dedicated backup", "Shared backup", "Reserved", "Free"]
    assert len(notes) == len(figure.axes[0].images) == as_image


def test_directions_have_their_own_rows_and_kept_channels_their_own_fill():
    network = network_of("A-B", (3, 3))
    plan = by_hand(network, services_of(network, ["A>B", "B>A"]), [1, 2], [2, 1], directed=True)
    rows = np.array([0.625, 0.875, 1.125, 1.375])
    assert pixels_as_letters(spectrum_of(plan).figure, rows, 3) == ["...", "w..", ".w.", "..."]
    kept = spectrum_cells(replace(plan, services=held_as_kept(plan.services, plan)))
    assert (sampled(kept, np.arange(1, 4), rows) == Use.KEPT).sum() == 2


def test_on_two_bands_what_a_link_lacks_is_blank_and_not_reserved():
    lacks = {"C": tuple(range(1, 417)), "CL": (7, *range(385, 417))}
    links = {f"L{at}": {"bands": tuple(bands), "reserved": lacks[bands]} for at, bands in enumerate(lacks)}
    cells = spectrum_cells(by_hand(network_of("A-B B-C", (800,), **links)))
    uses = sampled(cells, np.array([1, 7, 384, 385, 416, 417, 800]), np.array([1, 2]))
    assert ["".join(LETTERS[use] for use in row) for row in uses] == ["     ..", ".r.  .."]


def test_the_blocks_add_up_to_the_channels_of_a_stored_plan():
    for result in map(stored, ("plan-format-1", "plan-with-blocks", "plan-on-two-bands")):
        rectangles = spectrum_cells(result.plan).rectangles
        blocks = np.concatenate([rectangles[use] for use in Use if use >= Use.WORKING])
        assert (blocks[:, 2] - blocks[:, 0]).sum() == sum(result.tables["links"]["channels"].to_pylist())


def test_a_frequency_stands_above_its_wavelength():
    # Wavelength 1 is at 191.35 THz, so 192.0 is thirteen steps of 50 GHz further.
    figure = spectrum_of(by_hand(network_of("A-B", (40,)))).figure
    box = dict(text_boxes(figure))["192.0"]
    assert figure.axes[0].transData.inverted().transform(box.corners().mean(axis=0))[0] == pytest.approx(14, abs=0.1)


def test_links_are_named_while_that_fits_and_parallel_ones_have_their_number():
    figure = Figure((4, 4), layout="constrained")
    spectrum_of(by_hand(network_of("A-B B-A " + " ".join(f"B-N{at}" for at in range(18)), (4,))), figure.subplots())
    assert {"A–B #1", "B–A #2", "B–N17"} < set(legible_texts(figure))
    figure.set_figheight(1.8)
    texts = legible_texts(figure)
    assert "10" in texts and "B–N17" not in texts


def test_a_large_spectrum_is_an_image_of_bounded_size():
    # 3,000 links of 20,000 wavelengths, of which 20 scattered ones are reserved.
    network = network_of(" ".join(f"{at}-{at + 1}" for at in range(3000)), (20_000,))
    links = tuple(replace(link, reserved=tuple(range(1, 20_000, 1000))) for link in network.links)
    figure, (note,) = spectrum_of(by_hand(replace(network, links=links)))
    assert "sample" in note and figure.axes[0].images[0].get_array().shape[:2] == (2000, 2000)
    assert figure.get_figheight() < 4
