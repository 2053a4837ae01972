"""What a reader does on the page, and what they then see."""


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


def figures(page, within="#verdict"):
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


def channel_place(page, row_label, wavelength, rows_below=0):
    texts = drawn(page, "spectrum-canvas")
    return {"x": texts[str(wavelength)][0], "y": texts[row_label][1] + 16 * rows_below}


def tooltip(page, canvas, position):
    # Scrolling hides the tooltip, so it has to be over before the pointer moves.
    page.locator(canvas).scroll_into_view_if_needed()
    settle(page)
    page.hover(canvas, position=position)
    return page.locator("#tooltip:visible > div").all_text_contents()
