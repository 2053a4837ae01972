// The address holds what the reader has chosen, so that a view can be sent and reloaded, and Back returns to the last.
// It names things by their ids, as in #link=Paris-Lyon&find=shared. A first part without a value names a section.

// By their names in the address. Each has a handler for its changes, which also brings its view up to date.
const CONTROLS = {
  find: "service-search",
  risks: "failure-search",
  clients: "client-search",
  links: "spectrum-search",
  order: "spectrum-order",
  mode: "spectrum-mode",
  circles: "ring-page",
};

const isSet = (control) => (control.options ? control.selectedIndex > 0 : control.value !== "");
const idOf = ({ kind, index }) => RISKS[kind].ids[index];

function addressOf(section = "") {
  const { tab, service, client, place, failures, adding, fromFailure } = selection;
  const controls = Object.entries(CONTROLS).filter(([, id]) => isSet(byId(id)));
  const parts = [
    tab === "failure" && ["tab", tab],
    ...failures.map((risk) => [`fail-${risk.kind}`, idOf(risk)]),
    adding && ["adding", "yes"],
    chosenRiskKind() !== riskKinds[0] && ["kind", chosenRiskKind()],
    place && [place.kind, idOf(place)],
    service !== null && ["service", services.id[service]],
    client !== null && ["client", clients.id[client]],
    fromFailure && (service ?? client) !== null && ["from", "failure"],
    ...controls.map(([name, id]) => [name, byId(id).value]),
  ];
  return [section, String(new URLSearchParams(parts.filter(Boolean)))].filter(Boolean).join("&");
}

/** The selection that these parts name, and in words what they name that the plan lacks. */
function selectionIn(parts) {
  const unknown = [];
  const indexIn = (ids, noun, id) => {
    const index = id === null ? -1 : ids.indexOf(id);
    if (id !== null && index < 0) unknown.push(`${noun} “${id}”`);
    return index < 0 ? null : index;
  };
  const risks = (prefix) =>
    [...parts]
      .filter(([name]) => Object.keys(RISKS).some((kind) => name === prefix + kind))
      .map(([name, id]) => [name.slice(prefix.length), id])
      .map(([kind, id]) => ({ kind, index: indexIn(RISKS[kind].ids, RISKS[kind].noun, id) }))
      .filter((risk, at, all) => risk.index !== null && all.findIndex((each) => isSameRisk(each, risk)) === at);
  const failures = risks("fail-");
  const chosen = {
    tab: parts.get("tab") === "failure" ? "failure" : "service",
    failures,
    adding: parts.has("adding") && failures.length > 0,
    place: risks("")[0] ?? null,
    service: indexIn(services.id, "service", parts.get("service")),
    client: indexIn(clients?.id ?? [], "client", parts.get("client")),
    fromFailure: parts.has("from"),
  };
  return { chosen, unknown };
}

class Address {
  constructor() {
    if (location.hash) this.read();
    followers.push((_, { typing }) => this.write({ typing }));
    for (const control of Object.values(CONTROLS).map(byId)) {
      if (control.closest("#explorer")) continue; // those change the selection
      const isChoice = Boolean(control.options);
      control.addEventListener(isChoice ? "change" : "input", () =>
        this.write({ section: control.closest("section").id, typing: !isChoice && control }),
      );
    }
    document.querySelector("nav").onclick = (event) => this.jump(event);
    addEventListener("popstate", () => this.read());
  }

  /** Each change is a step for Back, but all that is typed into one box in a row is one step. */
  write({ section, typing }) {
    const address = addressOf(section);
    if (this.isReading || address === location.hash.slice(1)) return;
    byId("address-notice").hidden = true;
    try {
      history[typing && typing === this.typing ? "replaceState" : "pushState"](null, "", `#${address}`);
    } catch (error) {
      // A frame without an address of its own refuses, and so do browsers after very many changes. The view still holds.
      if (error.name !== "SecurityError") throw error;
    }
    this.typing = typing;
  }

  read() {
    const parts = new URLSearchParams(location.hash.slice(1));
    const { chosen, unknown } = selectionIn(parts);
    Object.assign(this, { isReading: true, typing: null });
    for (const each of byId("failure-kinds").querySelectorAll("input"))
      each.checked = each.value === (riskKinds.includes(parts.get("kind")) ? parts.get("kind") : riskKinds[0]);
    for (const name of ["find", "risks"]) byId(CONTROLS[name]).value = parts.get(name) ?? "";
    select(chosen, { fromAddress: true });
    for (const [name, id] of Object.entries(CONTROLS)) this.restore(byId(id), parts.get(name));
    this.isReading = false;
    fill(byId("address-notice"), `The address names ${unknown.join(" and ")}, which this plan does not have.`);
    byId("address-notice").hidden = !unknown.length;
    const [first, value] = [...parts][0] ?? [];
    if (value === "" && byId(first)) byId(first).scrollIntoView();
    else if (first) showExplorer();
  }

  restore(control, value) {
    const before = control.value;
    if (control.options) control.selectedIndex = Math.max(0, [...control.options].findIndex((each) => each.value === value));
    else control.value = value ?? "";
    if (control.value !== before) (control.onchange ?? control.oninput)?.();
  }

  /** A link to a section keeps the selection. */
  jump(event) {
    const section = event.target.hash?.slice(1);
    if (!section || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    this.write({ section });
    byId(section).scrollIntoView();
    byId(section).focus({ preventScroll: true });
  }
}
