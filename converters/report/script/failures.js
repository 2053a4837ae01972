// What a series of failures does. Protection acts, by the rules of `wdm verify` and `wdm restore`, and nothing is restored.

const CAUSES = {
  bare: "no protection",
  both: "both paths cut",
  broken: "backup broken earlier",
  taken: "backup taken",
  takenEarlier: "backup taken earlier",
  again: "cut again on its backup",
};

const hasBackup = (service) => plan.pathSizes[2 * service + 1] > 0;
const serviceValue = (service) => numberIn(plan.values.services, service);
const clientValue = (client) => numberIn(plan.values.clients, client);

/**
 * For each service, numbers for the channels of its shared backup. Two blocks overlap just if one holds the lowest slot
 * of the other, so only the slots at which some block starts are numbered.
 */
const sharedChannels = once(() => {
  const [fibers, slots] = [largest(hops.fiber) + 1, largest(hops.wavelength) + largest(services.slots)];
  const lane = (hop) => (plan.directed ? hops.arc[hop] : linkOf(hop));
  const lowest = (hop) => (lane(hop) * fibers + hops.fiber[hop]) * slots + hops.wavelength[hop];
  const backups = services.id.map((_, service) => (kindOf(2 * service + 1) === "shared" ? hopsOf(2 * service + 1) : []));
  const numbers = new Map();
  for (const hop of backups.flat()) if (!numbers.has(lowest(hop))) numbers.set(lowest(hop), numbers.size);
  const held = (hop) => range(lowest(hop), lowest(hop) + slotsOf(hop)).map((slot) => numbers.get(slot));
  return backups.map((backup) => backup.flatMap(held).filter((number) => number !== undefined));
});

/** The state of the network after its `steps`, which are what `strike` returned for each failure. */
class Outcome {
  steps = [];
  cutPaths = new Set();
  switched = new Set(); // up on their backups
  holders = new Map(); // by shared channel, the switched service that is on it
  lost = new Map(); // to the cause
  ending = new Set(); // they end at a failed node, where nothing can save them, and are counted apart
  rivals = new Map(); // from a service that found its backup taken to one that had it
  clients = new Map(); // the lost ones, to the cause
  endingClients = new Set();
  serviceStep = new Map(); // the last step that cut it
  clientStep = new Map();
  lit = equipment && [...litGbps()]; // by demand, the Gb/s of its services that are up

  constructor(failures) {
    for (const risk of failures) this.apply(this.strike(risk));
  }

  isDown = (service) => this.lost.has(service) || this.ending.has(service);
  isClientDown = (client) => this.clients.has(client) || this.endingClients.has(client);
  total = (figure) => sum(this.steps.map((step) => step[figure]));

  /** Those that keep running on their working paths, while their backups are cut. */
  exposed() {
    const backups = [...Uint32Array.from(this.cutPaths).sort()].filter((path) => path & 1);
    return backups.filter((path) => !this.cutPaths.has(path - 1)).map((path) => path >> 1);
  }

  /** What this failure would do next. It changes nothing, so that every risk can be tried on one state. */
  strike(risk) {
    const paths = pathsThrough(risk);
    const step = { risk, paths, switched: [], lost: new Map(), ending: [], rivals: new Map() };
    for (const path of Uint32Array.from(paths).sort()) {
      const service = path >> 1;
      if (this.isDown(service) || Boolean(path & 1) !== this.switched.has(service)) continue;
      if (risk.kind === "node" && endsAt(service, risk.index)) step.ending.push(service);
      else if (path & 1) step.lost.set(service, CAUSES.again);
      else if (!hasBackup(service)) step.lost.set(service, CAUSES.bare);
      else if (this.cutPaths.has(path + 1)) step.lost.set(service, CAUSES.broken);
      else if (paths.has(path + 1)) step.lost.set(service, CAUSES.both);
      else step.switched.push(service);
    }
    this.turnAway(step);
    Object.assign(step, lostClients(step, this.isClientDown));
    const worth = (someServices, someClients) => sum([...someServices.map(serviceValue), ...someClients.map(clientValue)]);
    const endingValue = worth(step.ending, [...step.endingClients]);
    const passingValue = worth([...step.lost.keys()], [...step.clients.keys()]);
    return Object.assign(step, { endingValue, passingValue, gbps: equipment ? gbpsLost(step, this.lit) : 0 });
  }

  /** Of the services that call on their backups, those that find a shared channel taken are lost. */
  turnAway(step) {
    const taken = new Map();
    const holder = (channel) => {
      const earlier = this.holders.get(channel);
      // One that this failure cuts is no longer up on its backup.
      return earlier === undefined || step.paths.has(2 * earlier + 1) ? undefined : earlier;
    };
    const isSharer = (service) => wordOf("protection", service) === "shared";
    for (const service of this.inTurn(step.switched.filter(isSharer), step.risk)) {
      const channels = sharedChannels()[service];
      const earlier = channels.map(holder).find(isShown);
      const rival = earlier ?? taken.get(channels.find((channel) => taken.has(channel)));
      // It takes all its channels or none, so a service that is turned away stands in nobody's way.
      if (rival === undefined) for (const channel of channels) taken.set(channel, service);
      else {
        step.lost.set(service, rival === earlier ? CAUSES.takenEarlier : CAUSES.taken);
        step.rivals.set(service, rival);
      }
    }
    step.switched = step.switched.filter((service) => !step.lost.has(service));
  }

  /**
   * A service that was promised protection against this failure comes before one that merely could use it. Then the
   * higher value goes first, except at the first failure, whose figures are those of `wdm verify` and the tables.
   */
  inTurn(rivals, { kind }) {
    const isPromised = (service) =>
      kind === "link" || wordOf("disjoint", service).includes(kind === "node" ? "node" : "srlg");
    const valueUp = (service) =>
      serviceValue(service) + sum(ridersOf(service).map((client) => (this.isClientDown(client) ? 0 : clientValue(client))));
    return rivals
      .map((service) => ({ service, promised: isPromised(service), value: this.steps.length && valueUp(service) }))
      .sort((a, b) => b.promised - a.promised || b.value - a.value || a.service - b.service)
      .map(({ service }) => service);
  }

  apply(step) {
    this.steps.push(step);
    for (const path of step.paths) this.cutPaths.add(path);
    for (const service of [...step.lost.keys(), ...step.ending]) {
      if (this.switched.delete(service)) for (const channel of sharedChannels()[service]) this.holders.delete(channel);
      if (equipment) this.lit[equipment.serviceDemand[service]] -= gbpsOf(service);
      this.serviceStep.set(service, step);
    }
    for (const service of step.switched) {
      this.switched.add(service);
      for (const channel of sharedChannels()[service]) this.holders.set(channel, service);
      this.serviceStep.set(service, step);
    }
    for (const name of ["lost", "rivals", "clients"]) for (const entry of step[name]) this[name].set(...entry);
    for (const name of ["ending", "endingClients"]) for (const each of step[name]) this[name].add(each);
    for (const client of [...step.clients.keys(), ...step.endingClients]) this.clientStep.set(client, step);
  }

  /** By kind, every risk with what it would switch and lose if it failed next, the worst first. */
  ranked = Object.fromEntries(
    Object.entries(RISKS).map(([kind, { ids }]) => {
      const scored = (index) => {
        const { gbps, passingValue, lost, switched, clients } = this.strike({ kind, index });
        const value = plan.values.stated ? passingValue : 0;
        return { kind, index, value, gbps, lost: lost.size, switched: switched.length, clients: clients.size };
      };
      return [kind, once(() => indices(ids).map(scored).sort(worstFirst))];
    }),
  );
}

function worstFirst(a, b) {
  return b.value - a.value || b.gbps - a.gbps || b.lost - a.lost || b.switched - a.switched;
}

const intact = once(() => new Outcome([]));
