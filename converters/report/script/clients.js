// The clients: a list to search, the room that they leave, and all that there is to say about one.

const clientButton = (client) => idButton(clients.id[client], (event) => showClient(client, event.target));
const rideButtons = (client) => riddenBy(client).flatMap((service, at) => [at > 0 && " › ", serviceButton(service)]);

function describeClient(client) {
  const words = [signalOf(client).name, stateWords((column) => clientWord(column, client)), clientUptimes?.searchWords(client)];
  return {
    ids: [clients.id[client], ...riddenBy(client).map((service) => services.id[service])],
    ends: [clients.source[client], clients.target[client]],
    text: words.filter(Boolean).join(" "),
  };
}

const clientFinder = clients && new Finder(clients.id.length, describeClient, plan.directed);
/** The service that found no capacity for it, if that is why it falls short. */
const crowdedOut = (client) => servicesFor(client).find(lacksRoom);

function clientListing(name, list, first, ...further) {
  const columns = [
    { title: "Client", cell: clientButton, csv: (client) => clients.id[client] },
    { title: "Signal", cell: (client) => element("span.word", signalOf(client).name) },
    { title: "Gb/s", number: true, csv: (client) => amount(clientGbps(client)) },
    { title: "Between", cell: clientEnds },
    ...further,
    ...stateColumns(clientWord),
  ];
  return listing(name, columns, list, first, { printed: PRINTED_CHOICE });
}

function clientFate(client) {
  const status = clientWord("status", client);
  if (status === "planned") return element("span.muted", clientWord("protection", client));
  return element("b.bad", `${status}: ${REASONS[clientWord("reason", client)].title.toLowerCase()}`);
}

function clientTable(list) {
  const number = (title, valueOf, text) => ({
    title,
    number: true,
    wide: true,
    cell: (client) => (valueOf(client) === null ? "" : text(valueOf(client))),
  });
  const columns = [
    { title: "Rides", cell: rideButtons },
    { title: "Protection", cell: clientFate, csv: (client) => clientWord("protection", client) },
    number("km", clientKm, figure),
    number("ms", clientMs, (ms) => ms.toFixed(3)),
    ...(clientUptimes?.columns(true) ?? []),
  ];
  return [
    element("h4", "Clients ", element("span.muted", list.length ? figure(list.length) : "none", searchedFor(byId("client-search")))),
    clientUptimes?.finder("client", byId("client-search")),
    list.length > 0 && clientListing("clients", list, 10, ...columns),
  ];
}

function roomTable(list) {
  const share = (service) => loadOf(service) / gbpsOf(service);
  const columns = [
    { title: "Service", cell: serviceButton, csv: (service) => services.id[service] },
    { title: "Between", wide: true, cell: serviceEnds },
    { title: "Mode", wide: true, cell: (service) => modeLabel(modeOf(service)) },
    { title: "Clients", number: true, cell: (service) => figure(legsOn()[service].length) },
    { title: "Load", number: true, cell: (service) => [percent(share(service)), meter(share(service))] },
    { title: "Gb/s left", number: true, cell: (service) => amount(spareGbps(service)) },
    modesInUse.some((mode) => mode.ports) && { title: "Ports left", number: true, cell: (service) => sparePorts(service) ?? "" },
  ];
  return [
    element("h4", "Room left in their services ", element("span.muted", list.length ? figure(list.length) : "none")),
    list.length > 0 && listing("room", columns, list, 6),
  ];
}

/** For the details of a service, in place of its demand. */
function roomFacts(service) {
  const ports = sparePorts(service) === null ? "" : `, ${counted(sparePorts(service), "port")}`;
  return [
    ["Load", `${amount(loadOf(service))} Gb/s in ${counted(legsOn()[service].length, "client")}`],
    ["Room left", `${amount(spareGbps(service))} Gb/s${ports}`],
  ];
}

function riderTable(service) {
  const riders = ridersOf(service);
  const title = element("h4", "Clients ", element("span.muted", riders.length || "none"));
  return element("div.riders", title, riders.length > 0 && clientListing("clients-of-service", riders, 10));
}

function clientDetails(client) {
  const own = legsOf()[client];
  const [reason, protection] = ["reason", "protection"].map((column) => clientWord(column, client));
  const [km, ms, worst] = [clientKm(client), clientMs(client), overLegs(client, slowerMs)];
  const columns = [
    { title: "Leg", cell: (leg) => [legs.from[leg], legs.to[leg]].map(nodeName).join(" → ") },
    { title: "Service", cell: (leg) => serviceButton(legs.service[leg]) },
    { title: "Protection", number: true, cell: (leg) => protectionCell(legs.service[leg]) },
  ];
  return [
    backToList(),
    element("h3", `Client ${clients.id[client]}`),
    factList([
      ["Signal", signalOf(client).name],
      ["Between", clientEnds(client)],
      ["Protection", protection + (protection === "none" ? "" : `, ${clientWord("disjoint", client)}-disjoint`)],
      ["Length", km && kilometres(km)],
      ["Latency", ms && milliseconds(ms) + (worst > ms ? `, over backups up to ${milliseconds(worst)}` : "")],
      ...(clientUptimes?.facts(client) ?? []),
      ...ruleFacts(clients.rules?.distinct[clients.rules.which[client]] ?? {}),
      ["Live", clients.kept[client] ? "stays on its services" : null],
    ]),
    REASONS[reason] && reasonNotice(clientWord("status", client), reason, servicesFor(client)),
    fullLinkTable(crowdedOut(client)),
    clientUptimes?.notice(client),
    own.length > 0 && selection.failures.length > 0 && clientFailureNotice(client, selection),
    own.length > 0 && element("div.legs", element("h4", "Legs"), listing("legs", columns, own, own.length)),
    own.length > 0 && availabilityBasis(),
  ];
}

function clientShortfallPart({ status, reason, clients: list }) {
  return element(
    `div.clients.${status}.${reason}`,
    element("h4", `${REASONS[reason].title}: ${counted(list.length, "client")} ${status}`),
    shortfallCure(status, reason, list.flatMap(servicesFor)),
    clientListing(`clients-${status}-${reason}`, list, 8, reason === "no_capacity" && fullLinkColumn(crowdedOut)),
  );
}

function startClients() {
  const box = byId("client-search");
  const worstFirst = indices(clients.id).sort((a, b) => clients.status[b] - clients.status[a]);
  const roomiestFirst = indices(services.id)
    .filter(carriesClients)
    .sort((a, b) => spareGbps(b) - spareGbps(a));
  box.oninput = () => {
    const found = clientFinder.find(box.value, worstFirst);
    const ridden = box.value.trim() && new Set(found.flatMap(riddenBy));
    fill(byId("client-list"), clientTable(found));
    fill(byId("client-room"), roomTable(roomiestFirst.filter((service) => !ridden || ridden.has(service))));
  };
  fill(byId("client-rule"), clients.rule);
  box.oninput();
}
