// What to do next: the services that fall short, the fullest links, and the converters to buy.

/** Makes the buttons that find a "link" or a "node" on the map. */
const placeButton = (kind) => (index) =>
  linkButton(riskName({ kind, index }), () => reveal({ tab: "service", service: null, place: { kind, index } }));

function shortfalls() {
  const byStatus = positionsByKey(services.status, plan.words.status.length);
  const parts = ["blocked", "unprotected"].flatMap((status) =>
    Object.entries(REASONS).map(([reason, { title, cure, ifBlocked = "" }]) => {
      const list = byStatus[plan.words.status.indexOf(status)].filter(
        (service) => wordOf("reason", service) === reason,
      );
      const heading = element("h4", `${title}: ${figure(list.length)} ${status}`);
      const advice = element("p.muted", cure, status === "blocked" && ifBlocked);
      return list.length > 0 && element(`div.${status}.${reason}`, heading, advice, serviceListing(list, 5));
    }),
  );
  return [
    element("h3", "Blocked services"),
    parts.some(isShown) ? parts : element("p.muted", "None. Every service has the protection that it asks for."),
  ];
}

function fullestLinks() {
  const used = linksByLoad.filter((link) => links.channels[link]);
  const full = used.filter((link) => !freeChannels(link)).length;
  const columns = [
    { title: "Link", cell: placeButton("link") },
    { title: "In use", number: true, cell: (link) => figure(links.channels[link]) },
    { title: "Free", number: true, cell: (link) => figure(freeChannels(link)) },
    { title: "Load", number: true, cell: (link) => [percent(links.load[link]), meter(links.load[link])] },
  ];
  const lead = !used.length
    ? "No link carries anything."
    : full
      ? `${counted(full, "link")} ${full === 1 ? "has" : "have"} no channel left.`
      : "Every link in use has a channel left. These run out first.";
  return [element("h3", "Fullest links"), element("p.muted", lead), used.length > 0 && listing(columns, used, 10, 20)];
}

function billOfMaterials() {
  const all = (node) => nodeConverters[node].length;
  const terminal = (node) => sum(nodeConverters[node].map((each) => converters.terminal[each]));
  const sites = indices(nodes.id)
    .filter(all)
    .sort((a, b) => all(b) - all(a));
  const columns = [
    {
      title: "Node",
      cell: placeButton("node"),
      total: sites.length > 1 ? `All ${figure(sites.length)} nodes` : "Total",
    },
    summedColumn("Transit", sites, (node) => all(node) - terminal(node)),
    summedColumn("Terminal", sites, terminal),
    summedColumn("Converters", sites, all),
  ];
  const lead = sites.length
    ? `The bill of materials: ${counted(converters.node.length, "converter")} at ${counted(sites.length, "node")}.`
    : "None is needed.";
  return [
    element("h3", "Converters by node"),
    element("p.muted", lead),
    sites.length > 0 && listing(columns, sites, 10, Infinity),
  ];
}

function startAdvice() {
  for (const [id, content] of Object.entries({
    blocked: shortfalls(),
    fullest: fullestLinks(),
    materials: billOfMaterials(),
  })) {
    const part = fill(byId(id), content);
    part.classList.toggle("brief", !part.querySelector("table"));
  }
}
