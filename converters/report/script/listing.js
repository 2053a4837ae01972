// A table that starts with its first rows, grows on request and for printing, and can be saved whole.

// Beside the map a panel scrolls. Below it, on a narrow screen, it lengthens the page.
const PANEL_ROWS = innerWidth > 900 ? 40 : 10;
const MORE_ROWS = 100;
const PRINTED_ROWS = 100;

/**
 * A column is { title, cell?(item), csv?(item), number?: true, total?: text, wide?: true }. One with `csv` alone is only
 * in the file, which is called `name`, one with `csv: false` is not in it, and a `wide` one is not on a narrow screen.
 * The `last` ones end each row of the file. The screen starts with the `first` rows, and paper gets the `printed` ones.
 */
function listing(name, allColumns, items, first, printed = PRINTED_ROWS) {
  const saved = allColumns.filter((column) => column && column.csv !== false).sort((a, b) => !b.last - !a.last);
  const columns = allColumns.filter((column) => column?.cell);
  const row = (tag, content) =>
    element(
      "tr",
      columns.map((column) => element(tag + (column.number ? ".number" : "") + (column.wide ? ".wide" : ""), content(column))),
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
  const save = Object.assign(element("button.link.csv", "Save as CSV"), {
    onclick: () => downloadCsv(name, saved, items),
  });
  const whole = element("div.listing", element("table", head, body, foot), element("div.under", more, save));
  whole.setPrinting = (printing) => show(printing ? Math.max(wanted, printed) : wanted);
  return whole;
}

/** A column of counts or costs that ends in their sum. */
function summedColumn(title, items, count) {
  return { title, number: true, cell: (item) => amount(count(item)), total: amount(sum(items.map(count))) };
}

function serviceListing(name, list, first, ...further) {
  const columns = [
    { title: "Service", cell: serviceButton, csv: (service) => services.id[service] },
    { title: "Between", cell: serviceEnds },
    ...further,
    equipment && { title: "Mode", csv: modeName },
    equipment && { title: "Gb/s", number: true, csv: (service) => (isSpectrumOnly(service) ? "" : amount(gbpsOf(service))) },
    { title: "Working path", csv: (service) => routeName(2 * service) },
    { title: "Protection path", csv: (service) => routeName(2 * service + 1) },
    ...(plan.rules ? ["Working ms", "Protection ms"] : []).map((title, role) => ({
      title,
      number: true,
      csv: (service) => msOf(2 * service + role)?.toFixed(4) ?? "",
    })),
    ...Object.entries(plan.rules ? RULE_WORDS : {}).map(([field, [label]]) => ({
      title: field === "ms" ? `${label} ms` : label,
      number: field === "ms",
      csv: (service) => String(ruleText(service, field)),
    })),
  ];
  return listing(name, columns, list, first);
}

for (const type of ["beforeprint", "afterprint"]) {
  addEventListener(type, () => {
    for (const each of document.querySelectorAll(".listing")) each.setPrinting(type === "beforeprint");
  });
}
