// The plan as data.py packed it, and the questions that the views ask of it.
// Service s has the paths 2s (working) and 2s + 1 (protection). Link l has the arcs 2l (as written) and 2l + 1 (back).

function unpacked(value) {
  if (value === null || typeof value !== "object" || Array.isArray(value)) return value;
  if (!("base64" in value))
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, unpacked(each)]));
  const text = atob(value.base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const codes = new { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[value.width](bytes.buffer);
  if (!("least" in value)) return codes;
  return Array.from(codes, (code) => (code ? (value.least + code - 1) / 10 ** value.decimals : null));
}

const plan = unpacked(JSON.parse(document.getElementById("plan").textContent));
const { nodes, links, services, hops, converters, equipment } = plan;

function range(first, end) {
  const numbers = [];
  for (let number = first; number < end; number++) numbers.push(number);
  return numbers;
}

const indices = (list) => range(0, list.length);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const largest = (numbers) => numbers.reduce((most, number) => Math.max(most, number), 0);
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

function once(make) {
  let made;
  return () => (made ??= make());
}

/** From a column that holds each distinct number once. */
const numberIn = ({ distinct, which }, at) => distinct[which?.[at] ?? 0];

/** For each of `count` keys, the positions at which it stands in `keys`. */
function positionsByKey(keys, count) {
  const positions = Array.from({ length: count }, () => []);
  keys.forEach((key, position) => positions[key].push(position));
  return positions;
}

const pathStart = new Uint32Array(plan.pathSizes.length + 1);
const hopPath = new Uint32Array(hops.arc.length);
plan.pathSizes.forEach((size, path) => {
  pathStart[path + 1] = pathStart[path] + size;
  hopPath.fill(path, pathStart[path], pathStart[path + 1]);
});

const hopsOf = (path) => range(pathStart[path], pathStart[path + 1]);
const linkOf = (hop) => hops.arc[hop] >> 1;
const serviceOf = (hop) => hopPath[hop] >> 1;
const tailOf = (arc) => links.arcTail[arc];
const headOf = (arc) => links.arcTail[arc ^ 1];
const endsOf = (link) => [tailOf(2 * link), headOf(2 * link)];
const linkHops = positionsByKey(
  hops.arc.map((arc) => arc >> 1),
  links.id.length,
);
const nodeLinks = positionsByKey(links.arcTail, nodes.id.length).map((arcs) => arcs.map((arc) => arc >> 1));
const nodeConverters = positionsByKey(converters.node, nodes.id.length);
const reservations = links.reservations.map((numbers) => new Set(numbers));

const convertersOf = (service) => indices(converters.service).filter((each) => converters.service[each] === service);
const regeneratorsAt = (node) => sum(nodeConverters[node].map((each) => converters.regenerates[each]));
const converterKind = (each) =>
  converters.terminal[each] ? "terminal" : converters.regenerates[each] ? "regenerator" : "transit";
/** In km, or null. */
const reachOf = (service) => services.reach?.km[services.reach.which[service]] ?? null;
/** The most converters at a node, or null. */
const limitAt = (node) => nodes.maxConverters?.[node] ?? null;

/** A path cut at its converters, as lists of hops. */
function segmentsOf(path) {
  const inTransit = convertersOf(path >> 1).filter((each) => !converters.terminal[each]);
  const cuts = new Set(inTransit.map((each) => converters.after[each]));
  const segments = [];
  for (const hop of hopsOf(path)) {
    if (!segments.length || cuts.has(hop)) segments.push([]);
    segments.at(-1).push(hop);
  }
  return segments;
}

/** The length of these hops, or null. */
function kmOf(run) {
  const lengths = run.map((hop) => links.km[linkOf(hop)]);
  return lengths.includes(null) ? null : sum(lengths);
}

const reservedOn = (link) => reservations[links.reservation[link]];
/** A service's "protection", "disjoint", "status" or "reason", as services.parquet words it. */
const wordOf = (column, service) => plan.words[column][services[column][service]];
const roleOf = (path) => (path & 1 ? "protection" : "working");
/** "working", "dedicated" or "shared". */
const kindOf = (path) => (path & 1 ? wordOf("protection", path >> 1) : "working");

const freeChannels = (link) => links.capacity[link] - links.channels[link];

/** The links between the same two nodes as each link, itself included. */
const parallels = (() => {
  const bundles = new Map();
  return indices(links.id).map((link) => {
    const key = endsOf(link).sort().join();
    if (!bundles.has(key)) bundles.set(key, []);
    bundles.get(key).push(link);
    return bundles.get(key);
  });
})();

const nodeName = (node) => nodes.name[node];
const whichLink = (link) => (parallels[link].length > 1 ? ` (${links.id[link]})` : "");
const linkName = (link) => endsOf(link).map(nodeName).join(" – ") + whichLink(link);
const arcName = (arc) => `${nodeName(tailOf(arc))} → ${nodeName(headOf(arc))}${whichLink(arc >> 1)}`;
const routeName = (path) =>
  hopsOf(path)
    .flatMap((hop, at) => [...(at ? [] : [tailOf(hops.arc[hop])]), headOf(hops.arc[hop])])
    .map(nodeName)
    .join(" > ");
const segmentEnds = (run) => [tailOf(hops.arc[run[0]]), headOf(hops.arc[run.at(-1)])].map(nodeName).join(" → ");
const endNames = (ends) => ends.map(nodeName).join(plan.directed ? " → " : " – ");
const serviceEnds = (service) => endNames([services.source[service], services.target[service]]);
const linksByLoad = indices(links.id).sort(
  (a, b) => links.load[b] - links.load[a] || links.channels[b] - links.channels[a],
);

const isFlex = plan.step === "slot";
const hasBlocks = isFlex || largest(services.slots) > 1;
const STEP = isFlex ? "Slot" : "Wavelength";
const slotsOf = (hop) => services.slots[serviceOf(hop)];
const spanName = (lowest, slots) => (slots > 1 ? `${lowest}–${lowest + slots - 1}` : String(lowest));
const blockName = (hop) => spanName(hops.wavelength[hop], slotsOf(hop));
const widthName = (slots) => `${counted(slots, plan.step)}, ${+(slots * plan.spacingGhz).toFixed(6)} GHz`;

/** On two bands, that of a slot, or undefined between them. A kept block may overhang the top of the C band. */
const bandAt = (slot) => plan.bands?.find(({ name, first, last }) => slot >= first && (slot <= last || name === "C"));
const hasSpectrumAt = (link, slot) => !plan.bands || links.bands[link].includes(bandAt(slot)?.name);

/** The centre of a block. */
function terahertz(wavelength, slots = 1) {
  const value = plan.firstThz + ((wavelength - 1 + (slots - 1) / 2) * plan.spacingGhz) / 1000;
  return value.toFixed(6).replace(/0{1,4}$/, "");
}
