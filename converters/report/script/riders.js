// The questions that the views ask of a plan with clients. A leg is one client's ride on one service.

const { clients } = plan;
const legs = clients?.legs;
const legsOf = once(() => positionsByKey(legs.client, clients.id.length));
const legsOn = once(() => positionsByKey(legs.service, services.id.length));

const isForClients = (service) => Boolean(clients?.forClients[service]);
/** It only stands for a blocked client, so the page shows the client in its place. */
const isStandIn = (service) => Boolean(clients?.standIn[service]);
const ridersOf = (service) => (clients ? legsOn()[service].map((leg) => legs.client[leg]) : []);
const riddenBy = (client) => legsOf()[client].map((leg) => legs.service[leg]);
const signalOf = (client) => clients.signals[clients.signal[client]];
const clientGbps = (client) => signalOf(client).gbps;
const clientWord = (column, client) => plan.words[column][clients[column][client]];
const clientEndsAt = (client, node) => clients.source[client] === node || clients.target[client] === node;
const clientEnds = (client) => endNames([clients.source[client], clients.target[client]]);

const loadOf = (service) => equipment.demandGbps[equipment.serviceDemand[service]];
const spareGbps = (service) => +(gbpsOf(service) - loadOf(service)).toFixed(6);
/** Null where its mode takes any number of clients. */
const sparePorts = (service) => modeOf(service).ports && modeOf(service).ports - legsOn()[service].length;
const carriesClients = (service) => isForClients(service) && plan.pathSizes[2 * service] > 0 && Boolean(modeOf(service));

/** The sum over its legs, or null where it has none or any is unknown. */
function overLegs(client, valueOf) {
  const values = riddenBy(client).map(valueOf);
  return values.length && !values.includes(null) ? sum(values) : null;
}

const clientKm = (client) => overLegs(client, (service) => kmOf(hopsOf(2 * service)));
const clientMs = (client) => overLegs(client, (service) => msOf(2 * service));
const slowerMs = (service) => msOf(2 * service) && Math.max(msOf(2 * service), msOf(2 * service + 1) ?? 0);

const standIns = once(() => new Map(indices(services.id).filter(isStandIn).map((each) => [services.id[each], each])));
/** The services that have the reason why it falls short, and its route rules. */
const servicesFor = (client) => (legsOf()[client].length ? riddenBy(client) : [standIns().get(clients.id[client])]);

function clientsAt(node) {
  const ending = clients.id.filter((_, client) => clientEndsAt(client, node) && legsOf()[client].length).length;
  const changing = legs.from.filter((from, leg) => from === node && clients.source[legs.client[leg]] !== node).length;
  return `Clients: ${figure(ending)} ending here, ${figure(changing)} changing services`;
}

/** The `clients` that a failure loses, each with the cause. Those that end at a failed node are counted apart. */
function lostClients({ risk, lost, ending }, isDown) {
  const found = { clients: new Map(), endingClients: new Set() };
  for (const service of clients ? [...lost.keys(), ...ending] : [])
    for (const client of ridersOf(service).filter((each) => !isDown(each)))
      if (risk.kind === "node" && clientEndsAt(client, risk.index)) found.endingClients.add(client);
      else found.clients.set(client, lost.get(service) ?? "changes services here");
  return found;
}
