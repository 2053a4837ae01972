// Choosing what fails, and who is switched or lost.

const riskKinds = Object.keys(RISKS).filter((kind) => RISKS[kind].ids.length);

function riskText({ kind, index }) {
  return kind === "link" ? linkText(index) : kind === "node" ? nodeTexts()[index] : folded(plan.groups[index]);
}

/** Without a query, the risks of the chosen kind. A query finds any kind, and one of exactly that name first. */
function foundRisks() {
  const query = byId("failure-search").value.trim();
  if (!query) return rankedRisks[byId("failure-kinds").querySelector(":checked").value]();
  const found = search(
    riskKinds.flatMap((kind) => rankedRisks[kind]()),
    query,
    riskText,
  );
  const isExact = (risk) =>
    [RISKS[risk.kind].ids[risk.index], riskName(risk)].some((name) => folded(name) === folded(query));
  return [...found.filter(isExact), ...found.filter((risk) => !isExact(risk))];
}

function riskList() {
  const found = foundRisks();
  const searching = byId("failure-search").value.trim() !== "";
  byId("failure-kinds").hidden = searching;
  if (!found.length) return element("p.muted", "No link, node or shared-risk group found.");
  const columns = [
    { title: "What fails", cell: (risk) => linkButton(riskName(risk), () => showFailure(risk)) },
    searching && { title: "Kind", number: true, cell: (risk) => element("span.muted", risk.kind) },
    { title: "Switched", number: true, cell: (risk) => figure(risk.switched) },
    { title: "Lost", number: true, cell: (risk) => element(risk.lost ? "b.bad" : "span", figure(risk.lost)) },
    clients && { title: "Clients lost", number: true, cell: (risk) => figure(risk.clients) },
    equipment && { title: "Gb/s lost", number: true, cell: (risk) => amount(risk.gbps) },
  ];
  const nodesListed = found.some((risk) => risk.kind === "node");
  const hint =
    (searching ? "" : "The worst come first. ") +
    (nodesListed ? "Services that end at a node are not counted." : "Or click on the map.");
  return [element("p.muted", hint), listing("failures", columns, found, PANEL_ROWS)];
}

function failureDetails({ failure, outcome }) {
  const { switched, lost, ending, exposed, clients: riders } = outcome;
  const count = (label, number) => element("div", element("dt", label), element("dd.value", amount(number)));
  const part = (name, title, list, ...further) =>
    list.length > 0 &&
    element(
      `div.${name}`,
      element("h4", `${title} `, element("span.muted", figure(list.length))),
      serviceListing(name, list, 8, ...further),
    );
  const lostTitle = failure.kind === "node" ? "Lost in transit" : "Lost";
  const cause = { title: "Why", number: true, cell: (service) => lost.get(service) };
  return [
    backButton("Other failures", () => backToSearch({ failure: null })),
    element("h3", `${capitalized(RISKS[failure.kind].noun)} ${riskName(failure)} fails`),
    element(
      "p.muted",
      riskFacts(failure).map((line) => element("div", line)),
    ),
    element(
      clients ? "dl.figures.large" : "dl.figures",
      count("Switched", switched.length),
      count(lostTitle, lost.size),
      clients && count("Clients lost", riders.size),
      equipment && count("Gb/s lost", gbpsLost(outcome)),
      failure.kind === "node" && count("End here", ending.length),
    ),
    lost.size + ending.length === 0 && element("p.notice.good", "No service is lost."),
    lost.size > 0 &&
      "Survivors required" in services.details &&
      element("p.muted", "Each demand is spread over several routes, so a lost service is only a part of one."),
    plan.ring &&
      element(
        "p.muted",
        "These are the lightpaths that go dark. The SONET ring's own protection is not part of the plan.",
      ),
    riders.size > 0 &&
      element(
        "div.lost-clients",
        element("h4", "Clients lost ", element("span.muted", figure(riders.size))),
        clientListing("clients-lost", [...riders.keys()], 8, { title: "Why", cell: (client) => riders.get(client) }),
      ),
    part("lost", lostTitle, [...lost.keys()], cause),
    part("switched", "Switched to protection", switched),
    part("ending", "Lost because they end here", ending),
    part("exposed", "Still running, with their protection cut", exposed),
  ];
}

function startFailurePanel() {
  const box = byId("failure-search");
  const choice = (value, at) =>
    element(
      "label",
      Object.assign(element("input"), { type: "radio", name: "kind", value, checked: !at }),
      RISKS[value].plural,
    );
  fill(byId("failure-kinds"), riskKinds.map(choice));
  box.oninput = byId("failure-kinds").onchange = () => select({ failure: null });
  box.addEventListener("keydown", (event) => event.key === "Enter" && foundRisks().slice(0, 1).forEach(showFailure));
  follow(() => {
    if (selection.tab !== "failure") return;
    byId("failure-choice").hidden = Boolean(selection.failure);
    fill(byId("failure-list"), !selection.failure && riskList());
    fill(byId("failure-details"), selection.failure && failureDetails(selection));
    byId("failure-panel").scrollTop = 0;
  });
}
