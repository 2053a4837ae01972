// The grid of channels. A row is one fiber of a link, or one direction of that in a directed plan.
// Where the names do not fit beside the rows, each gets a row of its own above them: fiber 0, with no channels.

const ROW_HEIGHT = 16;
const AXIS_HEIGHT = plan.bands ? 58 : 40;
const CHANNEL_KINDS = {
  working: "working",
  dedicated: "dedicated protection",
  shared: "shared protection",
  reserved: "reserved",
  free: "free",
};
const gridWidth = Math.max(1, largest(links.fibers.map(largest)));

function rowsOf(link, namesAbove) {
  const arcs = plan.directed ? [2 * link, 2 * link + 1] : [2 * link];
  const rows = arcs.flatMap((arc) => [0, ...links.fibers[link]].map((size, fiber) => ({ link, arc, fiber, size })));
  return rows.filter((row) => namesAbove || row.fiber > 0);
}

const laneName = (row) => (plan.directed ? arcName(row.arc) : linkName(row.link));

/** The hops of a row, by each wavelength of their blocks. */
function hopsInRow(row) {
  if (row.hops) return row.hops;
  row.hops = new Map();
  for (const hop of linkHops[row.link]) {
    if (hops.fiber[hop] !== row.fiber || (plan.directed && hops.arc[hop] !== row.arc)) continue;
    const lowest = hops.wavelength[hop];
    if (!row.hops.has(lowest)) {
      const sharers = [];
      for (const slot of range(lowest, lowest + slotsOf(hop))) row.hops.set(slot, sharers);
    }
    row.hops.get(lowest).push(hop);
  }
  return row.hops;
}

/** "none" is no spectrum: it lies between the bands, or in one that the link lacks. */
const emptyKind = (link, slot) => (!hasSpectrumAt(link, slot) ? "none" : reservedOn(link).has(slot) ? "reserved" : "free");

/** The channel's kind, its services, and the block that it is part of. */
function channelAt(row, wavelength) {
  const carried = hopsInRow(row).get(wavelength) ?? [];
  const kind = carried.length
    ? kindOf(hopPath[carried[0]])
    : emptyKind(row.link, wavelength);
  const [lowest, slots] = carried.length ? [hops.wavelength[carried[0]], slotsOf(carried[0])] : [wavelength, 1];
  return { kind, services: carried.map(serviceOf), lowest, slots };
}

/** Each kind has a pattern besides its colour: solid, a slash, a dot, a cross, or pale. */
function drawChannel(context, kind, x, y, width, colour = COLOURS[kind]) {
  const height = ROW_HEIGHT - 2;
  context.fillStyle = colour;
  context.fillRect(x, y, width, height);
  if (width < 3) return;
  if (kind === "shared") {
    const side = Math.min(4, width - 2);
    context.fillStyle = "white";
    context.fillRect(x + (width - side) / 2, y + height / 2 - 2, side, 4);
  }
  const [middle, reach] = [x + width / 2, Math.min(4, width / 2 - 0.5)];
  for (const lean of { dedicated: [reach], reserved: [reach, -reach] }[kind] ?? []) {
    setPen(context, { colour: kind === "reserved" ? COLOURS.muted : equipment ? "white" : "#5c3d00", width: equipment ? 1.5 : 1 });
    strokeLine(context, [
      [middle - lean, y + height - 3],
      [middle + lean, y + 3],
    ]);
  }
}

/** With equipment a block has its mode's colour, or is faint while another mode is to stand out. */
function blockColour({ kind, services: [service] }, chosen) {
  if (!equipment || service === undefined) return COLOURS[kind];
  return !chosen || modeOf(service) === chosen ? (modeOf(service)?.colour ?? NO_MODE_COLOUR) : COLOURS.faint;
}

/**
 * `view` has the canvas's size, the widths of the labels and of a cell, `namesAbove`, how far it is scrolled, and any
 * `mode` that is to stand out.
 */
function drawGrid(context, rows, view, cursor) {
  const { width, height, labelWidth, cell, left, top } = view;
  const columns = range(
    Math.floor(left / cell) + 1,
    Math.min(gridWidth, Math.ceil((left + width - labelWidth) / cell)) + 1,
  );
  const shown = range(
    Math.floor(top / ROW_HEIGHT),
    Math.min(rows.length, Math.ceil((top + height - AXIS_HEIGHT) / ROW_HEIGHT)),
  );
  const xOf = (wavelength) => labelWidth + (wavelength - 1) * cell - left;
  const yOf = (at) => AXIS_HEIGHT + at * ROW_HEIGHT - top;
  const inner = (slots) => slots * cell - (slots * cell >= 4 ? 1 : 0);
  const outlined = [];
  for (const at of shown) {
    for (const wavelength of columns.filter((each) => each <= rows[at].size)) {
      const channel = channelAt(rows[at], wavelength);
      if (channel.kind === "none" || (wavelength !== channel.lowest && wavelength !== columns[0])) continue;
      const colour = blockColour(channel, view.mode);
      drawChannel(context, channel.kind, xOf(channel.lowest), yOf(at) + 1, inner(channel.slots), colour);
      if (channel.services.includes(selection.service)) outlined.push({ at, wavelength });
    }
  }
  for (const { at, wavelength } of cursor ? [...outlined, cursor] : outlined) {
    const { lowest, slots } = channelAt(rows[at], wavelength);
    for (const pen of [
      { colour: "white", width: 5 },
      { colour: "black", width: 2 },
    ]) {
      setPen(context, pen);
      context.strokeRect(xOf(lowest) - 1, yOf(at), inner(slots) + 2, ROW_HEIGHT);
    }
  }
  context.clearRect(0, 0, labelWidth - (left ? 0 : 3), height);
  for (const at of shown) drawRowLabel(context, rows[at], yOf(at), view, at === shown[0]);
  context.clearRect(0, 0, width, AXIS_HEIGHT - (top ? 0 : 2));
  drawAxis(context, columns, xOf, view);
  for (const band of plan.bands ?? []) drawBand(context, band, xOf, view);
}

/** A bar over the part of the band that is in view, under its name. */
function drawBand(context, { name, first, last }, xOf, { labelWidth, width }) {
  const [left, right] = [Math.max(xOf(first), labelWidth), Math.min(xOf(Math.min(last, gridWidth) + 1), width)];
  if (right <= left) return;
  context.fillStyle = COLOURS.muted;
  context.fillRect(left, 17, right - left, 2);
  context.font = font(12, 600);
  if (right - left > 48) drawText(context, `${name} band`, (left + right) / 2, 9, "center");
}

function drawRowLabel(context, row, top, { labelWidth, namesAbove, width }, isFirstShown) {
  const y = top + ROW_HEIGHT / 2 + 0.5;
  const hasFibers = links.fibers[row.link].length > 1;
  context.font = font(11);
  if (hasFibers && row.fiber) drawText(context, `fiber ${row.fiber}`, labelWidth - 8, y, "right", COLOURS.muted);
  context.font = font(12);
  if (namesAbove ? row.fiber > 0 : row.fiber > 1 && !isFirstShown) return;
  const room = namesAbove ? width - 24 : labelWidth - (hasFibers ? 76 : 24);
  drawText(context, shortened(context, laneName(row), room), 16, y);
  context.fillStyle = COLOURS.free;
  context.fillRect(16, top, labelWidth - 24, 1);
}

function drawAxis(context, columns, xOf, { labelWidth, namesAbove, cell, width }) {
  const stepFor = (room) => [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000].find((step) => step * cell >= room);
  context.font = font(11);
  const wavelengths = namesAbove && !isFlex ? "λ" : STEP;
  const lines = [
    { title: "THz", y: AXIS_HEIGHT - 27, step: stepFor(64), text: terahertz, colour: COLOURS.muted },
    { title: wavelengths, y: AXIS_HEIGHT - 11, step: stepFor(gridWidth > 99 ? 36 : 19), text: String, colour: COLOURS.ink },
  ];
  for (const { title, y, step, text, colour } of lines) {
    drawText(context, title, labelWidth - 24, y, "right", COLOURS.muted);
    for (const wavelength of columns.filter((each) => each % step === 0 || (each === 1 && (step - 1) * cell >= 48))) {
      const x = xOf(wavelength) + cell / 2;
      const half = context.measureText(text(wavelength)).width / 2;
      const fits = x >= labelWidth && x - half > labelWidth - 22 && x + half < width;
      if (fits && (!plan.bands || bandAt(wavelength))) drawText(context, text(wavelength), x, y, "center", colour);
    }
  }
}
