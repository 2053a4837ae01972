"""What a reader does on the page, and what they then see."""

import csv
from contextlib import contextmanager
from pathlib import Path

# Whatever is wider than the box that shows it. The spectrum is meant to scroll.
CUT_OFF = """() => [...document.querySelectorAll("section, .panel, .listing, .figures > div")]
  .filter((box) => box.scrollWidth > box.clientWidth + 1).map((box) => box.id || box.textContent)"""
FOUND = """([box, list, queries]) => Object.fromEntries(queries.map((query) => {
  const input = document.getElementById(box);
  input.value = query;
  input.dispatchEvent(new Event("input"));
  const rows = [...document.querySelectorAll(`#${list} tbody tr`)];
  return [query, rows.map((row) => row.cells[0].textContent).join(", ")];
}))"""
SWAP_MEDIA = """(event) => {
  const swapped = (word) => (word === "print" ? "screen" : "print");
  for (const { media } of document.styleSheets[0].cssRules)
    if (media) media.mediaText = media.mediaText.replace(/print|screen/, swapped);
  dispatchEvent(new Event(event));
}"""


def saved(page, within):
    with page.expect_download() as download:
        page.click(f"{within} >> text=Save as CSV")
    with Path(download.value.path()).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@contextmanager
def on_paper(page):
    """Playwright cannot make a stock Firefox emulate print, so the rules for paper and for screens swap their media."""
    page.evaluate(SWAP_MEDIA, "beforeprint")
    yield
    page.evaluate(SWAP_MEDIA, "afterprint")


def settle(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def rows(page, within):
    """The cells of a table's rows, after asking for all of them."""
    while (more := page.locator(f"{within} .more:visible button")).count():
        more.first.click()
    cells = "(rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent))"
    return page.locator(f"{within} tbody tr").evaluate_all(cells)


def first_cells(page, within):
    return [row[0] for row in rows(page, within)]


def figures(page, within=".question >"):
    tiles = page.locator(f"{within} .figures > div").evaluate_all(
        "(tiles) => tiles.map((tile) => [...tile.children].map((part) => part.textContent))"
    )
    return {label: "; ".join(rest) for label, *rest in tiles}


def drawn(page, canvas):
    """Each text on the canvas, with its place."""
    settle(page)
    return {text: (x, y) for text, x, y in page.evaluate("(id) => drawn[id]", canvas)}


def find(page, tab, query):
    page.click(f"#{tab}-tab")
    page.fill(f"#{tab}-search", query)
    page.keyboard.press("Enter")


def check_search(page, kind, expected):
    """`expected` has the first cells that each query lists."""
    assert page.evaluate(FOUND, [f"{kind}-search", f"{kind}-list", list(expected)]) == expected


def channel_place(page, row_label, wavelength, rows_below=0):
    texts = drawn(page, "spectrum-canvas")
    return {"x": texts[str(wavelength)][0], "y": texts[row_label][1] + 16 * rows_below}


def tooltip(page, canvas, position):
    # Scrolling hides the tooltip, so it has to be over before the pointer moves.
    page.locator(canvas).scroll_into_view_if_needed()
    settle(page)
    page.hover(canvas, position=position)
    return page.locator("#tooltip:visible > div").all_text_contents()
