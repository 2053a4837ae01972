// What one failure does, by the rules of `wdm verify`. A risk is { kind: "link" | "node" | "group", index }.

const groupLinks = plan.groups.map(() => []);
links.groups.forEach((groups, link) => groups.forEach((group) => groupLinks[group].push(link)));

const RISKS = {
  link: { noun: "link", plural: "Links", ids: links.id, name: linkName, links: (link) => [link] },
  node: { noun: "node", plural: "Nodes", ids: nodes.id, name: nodeName, links: (node) => nodeLinks[node] },
  group: {
    noun: "shared-risk group",
    plural: "Shared-risk groups",
    ids: plan.groups,
    name: (group) => plan.groups[group],
    links: (group) => groupLinks[group],
  },
};

const riskName = ({ kind, index }) => RISKS[kind].name(index);
const riskLinks = ({ kind, index }) => RISKS[kind].links(index);
const endsAt = (service, node) => services.source[service] === node || services.target[service] === node;

function pathsThrough(risk) {
  const paths = new Set();
  for (const link of riskLinks(risk)) for (const hop of linkHops[link]) paths.add(hopPath[hop]);
  return paths;
}

/** For each hop of a shared backup, a number that only the hops on the same channel have. */
const sharedChannel = once(() => {
  const numbers = new Uint32Array(hopPath.length);
  for (const onLink of linkHops) {
    const first = new Map();
    for (const hop of onLink.filter((each) => kindOf(hopPath[each]) === "shared")) {
      const key = `${plan.directed && hops.arc[hop]} ${hops.fiber[hop]} ${hops.wavelength[hop]}`;
      if (!first.has(key)) first.set(key, hop);
      numbers[hop] = first.get(key);
    }
  }
  return numbers;
});

/** Of services that call on their backups at once, those that find a shared channel taken. */
function turnedAway(calling, risk) {
  const isPromised = (service) =>
    risk.kind === "link" || wordOf("disjoint", service).includes(risk.kind === "node" ? "node" : "srlg");
  const sharers = calling.filter((service) => wordOf("protection", service) === "shared");
  const taken = new Set();
  const refused = new Set();
  // A service that was promised protection against this failure comes before one that merely could use it.
  for (const service of sharers.sort((a, b) => isPromised(b) - isPromised(a) || a - b)) {
    const channels = Array.from(hopsOf(2 * service + 1), (hop) => sharedChannel()[hop]);
    // It takes all its channels or none, so a service that is turned away stands in nobody's way.
    if (channels.some((channel) => taken.has(channel))) refused.add(service);
    else for (const channel of channels) taken.add(channel);
  }
  return refused;
}

/**
 * `switched` go on over their protection paths, and `lost` (a map to the cause) do not. `ending` end at a failed
 * node, where nothing can save them. `exposed` keep running, but their protection paths are cut. `clients` are the
 * lost ones.
 */
function playFailure(risk) {
  const cut = pathsThrough(risk);
  const outcome = { switched: [], lost: new Map(), ending: [], exposed: [] };
  for (const path of Uint32Array.from(cut).sort()) {
    const service = path >> 1;
    if (path & 1) {
      if (!cut.has(path - 1)) outcome.exposed.push(service);
    } else if (risk.kind === "node" && endsAt(service, risk.index)) outcome.ending.push(service);
    else if (!plan.pathSizes[path + 1]) outcome.lost.set(service, "no protection");
    else if (cut.has(path + 1)) outcome.lost.set(service, "both paths cut");
    else outcome.switched.push(service);
  }
  const refused = turnedAway(outcome.switched, risk);
  for (const service of refused) outcome.lost.set(service, "backup taken");
  outcome.switched = outcome.switched.filter((service) => !refused.has(service));
  return { ...outcome, clients: clients ? lostClients(risk, outcome) : new Map() };
}

/** By kind, every risk with the numbers of services that it loses and switches, the worst first. */
const rankedRisks = Object.fromEntries(
  Object.entries(RISKS).map(([kind, { ids }]) => {
    const scored = (index) => {
      const outcome = playFailure({ kind, index });
      const gbps = equipment ? gbpsLost(outcome) : 0;
      return { kind, index, gbps, lost: outcome.lost.size, switched: outcome.switched.length, clients: outcome.clients.size };
    };
    return [kind, once(() => indices(ids).map(scored).sort(worstFirst))];
  }),
);

function worstFirst(a, b) {
  return b.gbps - a.gbps || b.lost - a.lost || b.switched - a.switched;
}
