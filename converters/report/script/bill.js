// A plan with prices: its bill by part, by site and by link. An entry is one part at one place.

const { bill } = plan;
/** Lengths give a cost more decimals than a price has. */
const rounded = (number) => amount(Math.abs(number) >= 10 ? Number(number.toFixed(2)) : number);
const money = (number) => `${rounded(number)} ${bill.currency}`.trim();
const inCurrency = (title) => (bill.currency ? `${title} (${bill.currency})` : title);

/** The entries of each "node" and of each "link". Those of the other kind have the place -1. */
const billAt = once(() => {
  const byPlace = (places, count) => positionsByKey(places.map((place) => place + 1), count + 1).slice(1);
  return { node: byPlace(bill.entries.node, nodes.id.length), link: byPlace(bill.entries.link, links.id.length) };
});
const placeSum = (kind, index, column) => sum(billAt()[kind][index].map((entry) => bill.entries[column][entry] ?? 0));

function partsAt(kind, index) {
  const { item, part, quantity } = bill.entries;
  const named = (entry) => (part[entry] ? `× ${part[entry]}` : bill.items[item[entry]].replace(/s$/, quantity[entry] === 1 ? "" : "s"));
  return billAt()[kind][index].map((entry) => `${rounded(quantity[entry])} ${named(entry)}`).join("; ");
}

/** The columns that every bill ends in. `valueOf` gives a row's sum of a column of the entries, or null. */
function amountColumns(rows, valueOf) {
  const column = (title, name) => ({
    title,
    number: true,
    cell: (row) => (valueOf(row, name) === null ? "" : rounded(valueOf(row, name))),
    csv: (row) => (valueOf(row, name) === null ? "" : amount(valueOf(row, name))),
    total: (some) => rounded(sum(some.map((row) => valueOf(row, name) ?? 0))),
  });
  return [
    rows.some((row) => valueOf(row, "watts")) && { ...column("Watts", "watts"), wide: true },
    bill.hasHistory && column(inCurrency("To buy"), "new_cost"),
    column(inCurrency("Cost"), "cost"),
  ];
}

function billByPart() {
  const columns = [
    { title: "Item", cell: (line) => line.item },
    bill.parts.some((line) => line.part) && { title: "Part", cell: (line) => line.part },
    { title: "Quantity", number: true, cell: (line) => rounded(line.quantity) },
    bill.hasHistory && { title: "New", number: true, wide: true, cell: (line) => rounded(line.new) },
    { title: "Unit cost", number: true, wide: true, cell: (line) => (line.unit_cost === null ? "by link" : amount(line.unit_cost)) },
    ...amountColumns(bill.parts, (line, name) => line[name]),
  ];
  return [element("h4", "By part"), listing("bill-by-part", columns, bill.parts, 20, { printed: Infinity, noun: "part" })];
}

/** The dearest come first. */
function billByPlace(kind, word) {
  const cost = billAt()[kind].map((_, index) => placeSum(kind, index, "cost"));
  const places = indices(cost)
    .filter((index) => billAt()[kind][index].length)
    .sort((a, b) => cost[b] - cost[a]);
  const columns = [
    { title: capitalized(word), cell: placeButton(kind) },
    { title: "Id", csv: (index) => plan[`${kind}s`].id[index] },
    { title: "Parts", wide: true, cell: (index) => partsAt(kind, index) },
    ...amountColumns(places, (index, name) => placeSum(kind, index, name)),
  ];
  const table = listing(`bill-by-${word}`, columns, places, 8, { printed: Infinity, noun: word });
  return places.length > 0 && [element("h4", `By ${word}`), table];
}

function startBill() {
  fill(byId("bill-basis"), bill.basis);
  fill(byId("bill-by-part"), bill.parts.length ? billByPart() : element("p.muted", "The plan needs nothing."));
  fill(byId("bill-by-site"), billByPlace("node", "site"));
  fill(byId("bill-by-link"), billByPlace("link", "link"));
}
