// The questions that the views ask of a plan with equipment. A segment is known by its number, in the order of the hops.

// Dark enough for the white patterns of protection. A catalogue with more modes in use repeats them.
const MODE_COLOURS = ["#0b62a8", "#d98a00", "#12946f", "#b0478a", "#3fa0d8", "#c74600", "#4b3f9e", "#7d8a1c", "#5c0f4b"];
const NO_MODE_COLOUR = "#46505c";

const modesInUse = (equipment?.modes ?? []).filter((mode) => mode.services);
modesInUse.forEach((mode, at) => (mode.colour = MODE_COLOURS[at % MODE_COLOURS.length]));

/** Undefined for what is missing of a demand, and for a service that holds spectrum only. */
const modeOf = (service) => equipment.modes[equipment.serviceMode[service]];
const modeName = (service) => modeOf(service)?.name ?? "";
const gbpsOf = (service) => modeOf(service)?.gbps ?? equipment.missingGbps[service];

/** A service of the live network that has no mode, and so no known rate, cost or margin. */
const isSpectrumOnly = (service) => !modeOf(service) && !equipment.demandGbps[equipment.serviceDemand[service]];

/** By its first hop. A service without a mode has no segments here. */
const segmentAt = once(() => new Map(Array.from(equipment.segments.firstHop, (hop, segment) => [hop, segment])));
const firstHopOf = (segment) => equipment.segments.firstHop[segment];
const segmentHops = (segment) => range(firstHopOf(segment), firstHopOf(segment) + equipment.segments.hops[segment]);
/** Such as "too noisy", or empty. */
const faultOf = (segment) => equipment.faults[equipment.segments.fault[segment]];

/** For each demand, the rates of its carried services together. That may be more than it asks. */
const litGbps = once(() => {
  const lit = equipment.demandGbps.map(() => 0);
  for (const service of indices(services.id))
    if (plan.pathSizes[2 * service]) lit[equipment.serviceDemand[service]] += gbpsOf(service);
  return lit;
});

/** What a failure takes from the clients, and from the demands, which had `before` up. Rate to spare is no loss. */
function gbpsLost(step, before) {
  const left = new Map();
  for (const service of step.lost.keys()) {
    if (isForClients(service)) continue;
    const demand = equipment.serviceDemand[service];
    left.set(demand, (left.get(demand) ?? before[demand]) - gbpsOf(service));
  }
  const carried = (demand, lit) => Math.min(lit, equipment.demandGbps[demand]);
  const ofDemands = sum([...left].map(([demand, lit]) => carried(demand, before[demand]) - carried(demand, lit)));
  return ofDemands + sum([...step.clients.keys()].map(clientGbps));
}
