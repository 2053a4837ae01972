// A listing as a CSV file that a spreadsheet reads as it was meant.

const MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";
// What a spreadsheet would run as a formula, or turn into a number, a date or a truth value.
const CHANGED_ON_OPENING = new RegExp(
  `^\\s*[=+\\-@]|^[\\t\\r]|^(true|false)$|^(?=.*\\d)([\\d\\s.,:/%$€e+()-]|${MONTH})+$`,
  "i",
);

/** An apostrophe keeps a name as text. A plain whole number needs none, as it reads the same either way. */
function csvName(text) {
  const isPlain = /^(0|[1-9]\d{0,10})$/.test(text);
  return `"${!isPlain && CHANGED_ON_OPENING.test(text) ? "'" : ""}${text.replaceAll('"', '""')}"`;
}

function csvCell(column, item) {
  const content = [(column.csv ?? column.cell)(item)].flat().filter(isShown);
  const text = content.map((part) => part.textContent ?? part).join("");
  return column.number && /^(-?[\d,.]+%?)?$/.test(text) ? text.replaceAll(",", "") : csvName(text);
}

function downloadCsv(name, columns, items) {
  const lines = [
    columns.map((column) => csvName(column.title)),
    ...items.map((item) => columns.map((column) => csvCell(column, item))),
  ];
  // Without the byte-order mark, Excel does not read UTF-8.
  const file = new Blob(["\ufeff", lines.map((cells) => `${cells.join(",")}\r\n`).join("")], { type: "text/csv" });
  const link = Object.assign(element("a"), { href: URL.createObjectURL(file), download: `${name}.csv` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
