// The questions that the views ask of a plan with equipment. A segment is known by its number, in the order of the hops.

// Dark enough for the white patterns of protection. A catalogue with more modes in use repeats them.
const MODE_COLOURS = ["#0b62a8", "#d98a00", "#12946f", "#b0478a", "#3fa0d8", "#c74600", "#4b3f9e", "#7d8a1c", "#5c0f4b"];

const modesInUse = (equipment?.modes ?? []).filter((mode) => mode.services);
modesInUse.forEach((mode, at) => (mode.colour = MODE_COLOURS[at % MODE_COLOURS.length]));

/** Undefined for what is missing of a demand. */
const modeOf = (service) => equipment.modes[equipment.serviceMode[service]];
const modeName = (service) => modeOf(service)?.name ?? "";
const gbpsOf = (service) => modeOf(service)?.gbps ?? equipment.missingGbps[service];

/** The first hop of each segment, and one more for the end. */
const segmentStart = once(() => {
  const starts = new Uint32Array(equipment.segments.hops.length + 1);
  equipment.segments.hops.forEach((size, segment) => (starts[segment + 1] = starts[segment] + size));
  return starts;
});
const segmentAt = once(() => new Map(Array.from(segmentStart(), (hop, segment) => [hop, segment])));
const segmentHops = (segment) => range(segmentStart()[segment], segmentStart()[segment + 1]);

/** For each demand, the rates of its carried services together. That may be more than it asks. */
const litGbps = once(() => {
  const lit = equipment.demandGbps.map(() => 0);
  for (const service of indices(services.id))
    if (plan.pathSizes[2 * service]) lit[equipment.serviceDemand[service]] += gbpsOf(service);
  return lit;
});

/** What the demands lose with these services. Rate that they have to spare is no loss. */
function gbpsLost(lost) {
  const left = new Map();
  for (const service of lost) {
    const demand = equipment.serviceDemand[service];
    left.set(demand, (left.get(demand) ?? litGbps()[demand]) - gbpsOf(service));
  }
  const carried = (demand, lit) => Math.min(lit, equipment.demandGbps[demand]);
  return sum([...left].map(([demand, lit]) => carried(demand, litGbps()[demand]) - carried(demand, lit)));
}
