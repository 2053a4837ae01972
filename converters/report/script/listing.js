// A table that starts with its first rows, grows on request and for printing, and can be saved whole.

// Beside the map a panel scrolls. Below it, on a narrow screen, it lengthens the page.
const PANEL_ROWS = innerWidth > 900 ? 40 : 10;
const MORE_ROWS = 100;
const PRINTED_ROWS = 100;
const PRINTED_CHOICE = 1000; // of the services and clients that the reader has selected or searched for

/**
 * A column is { title, cell?(item), csv?(item), number?: true, total?(items), wide?: true }. One with `csv` alone is only
 * in the file, which is called `name`, one with `csv: false` is not in it, and a `wide` one is not on a narrow screen.
 * The `last` ones end each row of the file. The screen starts with the `first` rows, and paper gets the `printed` ones.
 * Rows with the same `groupOf` stand together, and are shown all or not at all. Totals count them as one `noun`.
 */
function listing(name, allColumns, items, first, { printed = PRINTED_ROWS, noun, groupOf = (item) => item } = {}) {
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
  const foot = columns.some((column) => column.total) && element("tfoot");
  let wanted = first;

  const groups = (some) => new Set(some.map(groupOf)).size;
  const totalRow = (label, some) => row("td", (column) => (column === columns[0] ? label : column.total?.(some)));

  function show(least) {
    let count = Math.min(least, items.length);
    while (count < items.length && groupOf(items[count]) === groupOf(items[count - 1])) count++;
    while (body.childElementCount > count) body.lastChild.remove();
    for (const item of items.slice(body.childElementCount, count))
      body.append(row("td", (column) => column.cell(item)));
    status.textContent = foot
      ? `${figure(groups(items.slice(0, count)))} of ${counted(groups(items), noun)}`
      : `${figure(count)} of ${figure(items.length)}`;
    more.hidden = count === items.length;
    if (foot) showTotals(items.slice(count));
  }

  /** What is not shown gets a row, so that the rows add up to the total. */
  function showTotals(rest) {
    const others = rest.length > 0 && totalRow(counted(groups(rest), `more ${noun}`), rest);
    if (others) others.className = "rest";
    fill(foot, others, totalRow(groups(items) > 1 ? `All ${counted(groups(items), noun)}` : "Total", items));
  }

  function showMore() {
    const next = body.childElementCount;
    show((wanted = next + MORE_ROWS));
    body.children[next].querySelector("button")?.focus({ preventScroll: true });
  }

  show(wanted);
  const head = element(
    "thead",
    row("th", (column) => column.title),
  );
  const save = Object.assign(element("button.link.csv", "Save as CSV"), {
    onclick: () => downloadCsv(name, saved, items),
  });
  const whole = element("div.listing", element("table", head, body, foot), element("div.under", more, save));
  whole.setPrinting = (printing) => show(printing ? Math.max(wanted, printed) : wanted);
  return whole;
}

/** A column of counts or costs that ends in their sum. */
function summedColumn(title, count) {
  return { title, number: true, cell: (item) => amount(count(item)), total: (items) => amount(sum(items.map(count))) };
}

/** For a file of services or clients, in the words of the plan's tables. */
const stateColumns = (word) => [
  { title: "Status", csv: (item) => word("status", item) },
  { title: "Reason", csv: (item) => (word("status", item) === "planned" ? "" : word("reason", item)) },
];

/** One value where all hops have the same, and otherwise each hop's. */
function alongPath(path, valueOf) {
  const values = hopsOf(path).map(valueOf);
  return (new Set(values).size > 1 ? values : values.slice(0, 1)).join(" > ");
}

const channelColumns = (title, role) => [
  { title: `${title} ${plan.step}${hasBlocks ? "s" : ""}`, csv: (service) => alongPath(2 * service + role, blockName) },
  {
    title: `${title} THz`,
    number: true,
    csv: (service) => alongPath(2 * service + role, (hop) => terahertz(hops.wavelength[hop], slotsOf(hop))),
  },
];

function serviceListing(name, list, first, ...further) {
  const columns = [
    { title: "Service", cell: serviceButton, csv: (service) => services.id[service] },
    { title: "Between", cell: serviceEnds },
    ...further,
    equipment && { title: "Mode", csv: modeName },
    equipment && { title: "Gb/s", number: true, csv: (service) => (isSpectrumOnly(service) ? "" : amount(gbpsOf(service))) },
    { title: "Working path", csv: (service) => routeName(2 * service) },
    { title: "Protection path", csv: (service) => routeName(2 * service + 1) },
    ...stateColumns(wordOf),
    ...["Working", "Protection"].flatMap(channelColumns),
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
  return listing(name, columns, list, first, { printed: PRINTED_CHOICE });
}

for (const type of ["beforeprint", "afterprint"]) {
  addEventListener(type, () => {
    for (const each of document.querySelectorAll(".listing")) each.setPrinting(type === "beforeprint");
  });
}
