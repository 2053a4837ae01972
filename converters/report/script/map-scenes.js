// What the map shows for a selection. A scene has
//   layers: [{ links, pen }], drawn in order. One may have `tag`, `widthOf` and `shiftOf` for each link.
//     The `scaled` ones together are the whole network, and get thinner alike on a crowded map.
//   marks: the nodes that stand out, each with its mark; every other node is drawn as `plain`
//   legend, and `failed`: the risks that are crossed out.

const LOAD_CLASSES = [
  { text: "unused", holds: (load) => load === 0, pen: { colour: "#8794a1", width: 1, dash: [3, 3] } },
  { text: "under 50%", holds: (load) => load < 0.5, pen: { colour: "#74c4b8", width: 1.5 } },
  { text: "50–75%", holds: (load) => load < 0.75, pen: { colour: "#44a5c6", width: 2.25 } },
  { text: "75–90%", holds: (load) => load < 0.9, pen: { colour: "#3b7cc0", width: 3 } },
  { text: "90–99%", holds: (load) => load < 1, pen: { colour: "#4b4aa5", width: 4 } },
  { text: "full", holds: () => true, pen: { colour: "#5c0f4b", width: 5.5 } },
];
const PATH_PENS = {
  working: { colour: COLOURS.working, width: 4.5 },
  dedicated: { colour: COLOURS.dedicated, width: 4.5, dash: [9, 4] },
  shared: { colour: COLOURS.shared, width: 4.5, dash: [9, 4] },
};
const FAILED_PEN = { colour: COLOURS.failed, width: 4 };
const NODE_SCALE = clamp(Math.sqrt(100 / nodes.id.length), 0.3, 1);
const MARKS = {
  plain: { radius: 4 * NODE_SCALE },
  faded: { radius: 3 * NODE_SCALE, edge: COLOURS.reserved },
  transit: { radius: 4.5 },
  end: { shape: "square", radius: 6, fill: COLOURS.ink },
  hub: { shape: "square", radius: 6, fill: COLOURS.converter },
  converter: { shape: "diamond", radius: 8, fill: COLOURS.converter },
  regenerator: { shape: "hexagon", radius: 8, fill: COLOURS.regenerator },
  failed: { shape: "cross", radius: 8, fill: COLOURS.failed },
};
const backdrop = { links: indices(links.id), pen: { colour: COLOURS.faint, width: 1.5 }, scaled: true };

const overviewScene = once(() => {
  const classOf = links.load.map((load) => LOAD_CLASSES.findIndex(({ holds }) => holds(load)));
  const fiberCounts = new Set(links.fibers.map((sizes) => sizes.length));
  const layers = positionsByKey(classOf, LOAD_CLASSES.length).map((members, at) => ({
    links: members,
    pen: LOAD_CLASSES[at].pen,
    scaled: true,
    tag: (link) => fiberCounts.size > 1 && links.fibers[link].length !== 1 && figure(links.fibers[link].length),
  }));
  const counts = nodeConverters.map((list) => list.length);
  const most = largest(counts);
  const [smallest, largestRadius] = [MARKS.plain.radius + 1, Math.min(5 + most, Math.max(7, 11 * NODE_SCALE))];
  const regenerating = { shape: "hexagon", fill: COLOURS.regenerator };
  const markFor = (count) => ({
    radius: smallest + ((largestRadius - smallest) * count) / most,
    ...(equipment ? regenerating : { fill: COLOURS.converter }),
  });
  const markAt = (node) => ({ ...markFor(counts[node]), ...(regeneratorsAt(node) && regenerating) });
  const converting = indices(counts)
    .filter((node) => counts[node])
    .sort((a, b) => counts[b] - counts[a]);
  const samples = most ? [...new Set([1, Math.ceil(most / 3), most])] : [];
  const sameFibers = links.id.length ? `${figure(largest([...fiberCounts]))} on every link` : "none";
  const legend = [
    element("b", "Link load"),
    LOAD_CLASSES.map(({ text, pen }) => lineEntry(text, pen)),
    element("div"),
    element("b", "Fiber pairs"),
    element("span", fiberCounts.size > 1 ? `the number on a link, ${fiberCounts.has(0) ? "unless it is 1" : "from 2"} (zoom in for all)` : sameFibers),
    element("b", equipment ? "Regenerators at a node" : "Converters at a node"),
    markEntry("none", MARKS.plain),
    samples.map((count) => markEntry(figure(count), markFor(count))),
    !equipment && converting.some(regeneratorsAt) && markEntry("with regenerators", MARKS.regenerator),
  ];
  return {
    layers,
    marks: new Map(converting.map((node) => [node, markAt(node)])),
    plain: MARKS.plain,
    legend,
  };
});

function serviceScene(service, failed) {
  const marks = new Map([services.source[service], services.target[service]].map((node) => [node, MARKS.end]));
  const scene = { layers: [backdrop], marks, plain: MARKS.faded, legend: [], failed };
  for (const path of [2 * service, 2 * service + 1].filter((each) => plan.pathSizes[each])) {
    const wavelengths = new Map(hopsOf(path).map((hop) => [linkOf(hop), blockName(hop)]));
    const pen = PATH_PENS[kindOf(path)];
    scene.layers.push({ links: [...wavelengths.keys()], pen, tag: (link) => `λ${wavelengths.get(link)}` });
    scene.legend.push(lineEntry(path & 1 ? `${kindOf(path)} protection` : "working path", pen));
    for (const hop of hopsOf(path).slice(1)) marks.set(tailOf(hops.arc[hop]), MARKS.transit);
  }
  scene.legend.push(markEntry("end node", MARKS.end));
  const kinds = new Set();
  for (const each of convertersOf(service)) {
    const [node, kind] = [converters.node[each], converters.regenerates[each] ? "regenerator" : "converter"];
    marks.set(node, { ...MARKS[kind], over: marks.get(node) === MARKS.end && { ...MARKS.end, radius: 9 } });
    kinds.add(kind);
  }
  for (const kind of kinds) scene.legend.push(markEntry(kind, MARKS[kind]));
  if (plan.pathSizes[2 * service]) scene.legend.push(element("span", element("b", "λ"), hasBlocks ? `${plan.step}s` : "wavelength"));
  if (failed.length) scene.legend.push(markEntry("failed", MARKS.failed));
  return scene;
}

/** Its legs' paths, and the nodes at which it changes services. */
function clientScene(client, failed) {
  const [own, ends] = [legsOf()[client], [clients.source[client], clients.target[client]]];
  const paths = riddenBy(client).flatMap((service) => [2 * service, 2 * service + 1]);
  const kinds = ["shared", "dedicated", "working"];
  const layers = kinds.map((kind) => ({
    links: [...new Set(paths.filter((path) => kindOf(path) === kind).flatMap(hopsOf).map(linkOf))],
    pen: PATH_PENS[kind],
  }));
  const marks = new Map(layers.flatMap((layer) => layer.links.flatMap(endsOf)).map((node) => [node, MARKS.transit]));
  for (const leg of own) marks.set(legs.from[leg], MARKS.hub);
  for (const node of ends) marks.set(node, MARKS.end);
  const name = (kind) => (kind === "working" ? "working path" : `${kind} protection`);
  const legend = [
    kinds.map((kind, at) => layers[at].links.length > 0 && lineEntry(name(kind), PATH_PENS[kind])).reverse(),
    markEntry("end node", MARKS.end),
    own.length > 1 && markEntry("changes services", MARKS.hub),
    failed.length > 0 && markEntry("failed", MARKS.failed),
  ];
  return { layers: [backdrop, ...layers], marks, plain: MARKS.faded, legend, failed };
}

function failureScene(failed, { switched, lost, ending }) {
  const dead = [...new Set(failed.flatMap(riskLinks))];
  const linksOf = (paths) => paths.flatMap(hopsOf).map(linkOf);
  const moved = positionsByKey(linksOf([...switched].map((service) => 2 * service + 1)), links.id.length);
  const taking = indices(moved)
    .filter((link) => moved[link].length)
    .sort((a, b) => moved[b].length - moved[a].length);
  const tagged = new Set(taking.slice(0, 10));
  const movedLayer = {
    links: taking,
    pen: { colour: COLOURS.shared, width: 4 },
    widthOf: (link) => 1 + (6 * moved[link].length) / moved[taking[0]].length,
    tag: (link) => tagged.has(link) && `+${moved[link].length}`,
  };
  const darkLayer = {
    links: [...new Set(linksOf([...lost.keys(), ...ending].map((service) => 2 * service)))],
    pen: { colour: COLOURS.failed, width: 2, dash: [3, 3] },
    shiftOf: (link) => (moved[link].length ? movedLayer.widthOf(link) / 2 + 2.5 : 0),
  };
  return {
    layers: [backdrop, movedLayer, darkLayer, { links: dead, pen: FAILED_PEN }],
    marks: marksAlong([dead, movedLayer.links, darkLayer.links].flat(), failed),
    plain: MARKS.faded,
    failed,
    legend: [
      markEntry("failed", MARKS.failed),
      lineEntry("takes switched services (wider for more)", movedLayer.pen),
      lineEntry("route of a lost service", darkLayer.pen),
    ],
  };
}

function placeScene(place) {
  const pen = { colour: COLOURS.ink, width: 4 };
  return {
    layers: [backdrop, { links: riskLinks(place), pen }],
    marks: marksAlong(riskLinks(place), [place]),
    plain: MARKS.faded,
    legend: [lineEntry(`the services here are listed: ${riskName(place)}`, pen)],
  };
}

function marksAlong(someLinks, risks) {
  const mark = someLinks.length > 60 ? MARKS.plain : MARKS.transit;
  const marks = new Map(someLinks.flatMap(endsOf).map((node) => [node, mark]));
  for (const { kind, index } of risks) if (kind === "node") marks.set(index, { radius: 7, fill: COLOURS.ink });
  return marks;
}

function sceneOf({ tab, service, client, place, failures, outcome }) {
  if (tab === "failure") return failures.length ? failureScene(failures, outcome) : overviewScene();
  if (client !== null) return withFullLinks(clientScene(client, failures), crowdedOut(client));
  if (service !== null) return withFullLinks(serviceScene(service, failures), [service].find(lacksRoom));
  return place ? placeScene(place) : overviewScene();
}
