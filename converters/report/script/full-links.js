// The full links that stand in the way of a service for which there was no capacity.

const lacksRoom = (service) => wordOf("reason", service) === "no_capacity";
const arcsFrom = once(() => positionsByKey(links.arcTail, nodes.id.length));

const widestFreeOf = new Map();
/** The most adjacent free wavelengths on one fiber. In a directed plan each direction has its own. */
function widestFreeOn(arc) {
  if (!plan.directed) return links.widestFree[arc >> 1];
  if (!widestFreeOf.has(arc)) {
    let widest = 0;
    for (const row of rowsOf(arc >> 1, false).filter((each) => each.arc === arc))
      for (let slot = 1, run = 0; slot <= row.size; slot++)
        widest = Math.max(widest, (run = channelAt(row, slot).kind === "free" ? run + 1 : 0));
    widestFreeOf.set(arc, widest);
  }
  return widestFreeOf.get(arc);
}

/** What is missing of a demand has no mode yet, and so may have the width of any. The narrowest comes first. */
function widthsOf(service) {
  if (!equipment || modeOf(service) || isSpectrumOnly(service)) return [services.slots[service]];
  const usable = equipment.modes.filter((mode) => !isStandIn(service) || mode.gbps >= gbpsOf(service));
  return [...new Set(usable.map((mode) => Math.ceil(mode.ghz / plan.spacingGhz - 1e-9)))].sort((a, b) => a - b);
}

/** For each node that can be reached over arcs that are `open`, the last arc of a way with the fewest hops. */
function reachedFrom(start, isOpen) {
  const reached = new Map([[start, null]]);
  for (const node of reached.keys())
    for (const arc of arcsFrom()[node]) if (!reached.has(headOf(arc)) && isOpen(arc)) reached.set(headOf(arc), arc);
  return reached;
}

function arcsTo(end, reached) {
  const arcs = [];
  for (let arc = reached.get(end) ?? null; arc !== null; arc = reached.get(tailOf(arc))) arcs.push(arc);
  return arcs.reverse();
}

/**
 * Arcs that every way from `start` to `end` crosses, of which fewer than `ways` have room. Null where there are no
 * such. This is the cut that is left when a flow cannot be raised further (Ford and Fulkerson).
 */
function cutBetween(start, end, ways, hasRoom) {
  const flow = new Set();
  for (let way = 0; way < ways; way++) {
    const near = reachedFrom(start, (arc) => flow.has(arc ^ 1) || (!flow.has(arc) && hasRoom(arc)));
    if (!near.has(end)) {
      const far = reachedFrom(end, (arc) => !near.has(headOf(arc)));
      return [...near.keys()].flatMap((node) => arcsFrom()[node]).filter((arc) => far.has(headOf(arc)));
    }
    for (const arc of arcsTo(end, near)) if (!flow.delete(arc ^ 1)) flow.add(arc);
  }
  return null;
}

/**
 * { full, open, slots, isCut }. The `full` arcs have no free block of so many `slots`. With the `open` ones they
 * separate the service's ends, if any full links do. Otherwise they are those on its route of the fewest hops.
 */
function obstacleOf(service) {
  const [source, target] = [services.source[service], services.target[service]];
  const own = new Set(hopsOf(2 * service).map((hop) => hops.arc[hop]));
  const roomFor = (slots) => (arc) => own.has(arc) || widestFreeOn(arc) >= slots;
  const widths = widthsOf(service);
  for (const ways of asksProtection(service) ? [1, 2] : [1])
    for (const slots of widths) {
      const hasRoom = roomFor(slots);
      const back = cutBetween(target, source, ways, (arc) => hasRoom(arc ^ 1))?.map((arc) => arc ^ 1);
      const cuts = [cutBetween(source, target, ways, hasRoom), back].filter((cut) => cut?.some((arc) => !hasRoom(arc)));
      const [cut] = cuts.sort((a, b) => a.length - b.length);
      if (cut) return { full: cut.filter((arc) => !hasRoom(arc)), open: cut.filter(hasRoom), slots, isCut: true };
    }
  const slots = widths.at(-1) ?? 1;
  const direct = arcsTo(target, reachedFrom(source, () => true));
  return { full: direct.filter((arc) => !roomFor(slots)(arc)), open: [], slots, isCut: false };
}

const laneOf = (arc) => laneName({ arc, link: arc >> 1 });
const laneButton = (arc) => Object.assign(placeButton("link")(arc >> 1), { textContent: laneOf(arc) });

function obstacleSentence(service, { full, open, slots, isCut }) {
  const [from, to] = [services.source[service], services.target[service]].map(nodeName);
  const room = slots > 1 ? `free block of ${counted(slots, plan.step)}` : `free ${plan.step}`;
  const these = full.length > 1 ? `one of these links, which have no ${room}` : `this link, which has no ${room}`;
  if (open.length) return `Two separate routes from ${from} to ${to} are needed. Only one can take ${laneOf(open[0])}, and the other has to cross ${these}.`;
  if (isCut) return `Every route from ${from} to ${to} crosses ${these}.`;
  return (
    (full.length ? `Its route of the fewest hops crosses ${counted(full.length, "link")} with no ${room}. ` : "") +
    `Links with a ${room} still join ${from} and ${to}, so a given route, a limit, the protection or a lack of converters ` +
    "may be in the way, or the search missed that route."
  );
}

/** For the details of a service, or of a client that it stands for. */
function fullLinkTable(service) {
  if (service === undefined) return null;
  const obstacle = obstacleOf(service);
  const columns = [
    { title: "Link", cell: laneButton },
    { title: "Link id", csv: (arc) => links.id[arc >> 1] },
    { title: "Fiber pairs", number: true, cell: (arc) => figure(links.fibers[arc >> 1].length) },
    hasBlocks && { title: "Widest free block", number: true, cell: (arc) => figure(widestFreeOn(arc)) },
    !plan.directed && { title: "Load", number: true, cell: (arc) => percent(links.load[arc >> 1]) },
  ];
  return element(
    "div.full-links",
    element("h4", "Full links in its way ", element("span.muted", obstacle.full.length || "none")),
    element("p.muted", obstacleSentence(service, obstacle)),
    obstacle.full.length > 0 && listing("full-links", columns, obstacle.full, 10),
  );
}

const MOST_FULL_LINKS = 4; // in a cell

/** For a list of what falls short. */
function fullLinkColumn(serviceFor) {
  const full = (item) => (serviceFor(item) === undefined ? [] : obstacleOf(serviceFor(item)).full);
  const cell = (item) => {
    const arcs = full(item);
    const more = arcs.length > MOST_FULL_LINKS && ` and ${figure(arcs.length - MOST_FULL_LINKS)} more`;
    const named = arcs.slice(0, MOST_FULL_LINKS).flatMap((arc, at) => [at > 0 && ", ", laneButton(arc)]);
    return arcs.length ? [named, more] : element("span.muted", "none");
  };
  return { title: "Full links in the way", wide: true, cell, csv: (item) => full(item).map(laneOf).join("; ") };
}

/** Adds them to the map's scene. */
function withFullLinks(scene, service) {
  const full = service === undefined ? [] : obstacleOf(service).full.map((arc) => arc >> 1);
  if (!full.length) return scene;
  const { pen } = LOAD_CLASSES.at(-1);
  scene.layers.push({ links: full, pen, tag: () => "full" });
  scene.legend.push(lineEntry("full link in its way", pen));
  for (const node of full.flatMap(endsOf)) if (!scene.marks.has(node)) scene.marks.set(node, MARKS.transit);
  return scene;
}
