// A table that starts with its first rows, and grows on request and for printing.

const MORE_ROWS = 100;
const PRINTED_ROWS = 100;

/** A column is { title, cell(item), number?: true, total?: text }. Without `printed`, paper gets PRINTED_ROWS rows. */
function listing(columns, items, first, printed = PRINTED_ROWS) {
  columns = columns.filter(isShown);
  const row = (tag, content) =>
    element(
      "tr",
      columns.map((column) => element(column.number ? `${tag}.number` : tag, content(column))),
    );
  const body = element("tbody");
  const status = element("span");
  const more = element("div.more", status, linkButton("Show more", showMore));
  let wanted = first;

  function show(count) {
    while (body.childElementCount > count) body.lastChild.remove();
    for (const item of items.slice(body.childElementCount, count))
      body.append(row("td", (column) => column.cell(item)));
    status.textContent = `${figure(body.childElementCount)} of ${figure(items.length)}`;
    more.hidden = count >= items.length;
  }

  function showMore() {
    const next = wanted;
    show((wanted += MORE_ROWS));
    body.children[next].querySelector("button")?.focus({ preventScroll: true });
  }

  show(wanted);
  const head = element(
    "thead",
    row("th", (column) => column.title),
  );
  const foot =
    columns.some((column) => column.total) &&
    element(
      "tfoot",
      row("td", (column) => column.total),
    );
  const whole = element("div.listing", element("table", head, body, foot), more);
  whole.setPrinting = (printing) => show(printing ? Math.max(wanted, printed) : wanted);
  return whole;
}

/** A column of counts that ends in their sum. */
function summedColumn(title, items, count) {
  return { title, number: true, cell: (item) => figure(count(item)), total: figure(sum(items.map(count))) };
}

function serviceListing(list, first, ...further) {
  return listing(
    [{ title: "Service", cell: serviceButton }, { title: "Between", cell: serviceEnds }, ...further],
    list,
    first,
  );
}

for (const type of ["beforeprint", "afterprint"]) {
  addEventListener(type, () => {
    for (const each of document.querySelectorAll(".listing")) each.setPrinting(type === "beforeprint");
  });
}
