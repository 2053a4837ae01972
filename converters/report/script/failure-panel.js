// Choosing what fails, first or next.

const riskKinds = Object.keys(RISKS).filter((kind) => RISKS[kind].ids.length);

const allRisks = riskKinds.flatMap((kind) => indices(RISKS[kind].ids).map((index) => ({ kind, index })));
const riskNumber = ({ kind, index }) =>
  index + sum(riskKinds.slice(0, riskKinds.indexOf(kind)).map((earlier) => RISKS[earlier].ids.length));
const riskFinder = new Finder(allRisks.length, (number) => {
  const { kind, index } = allRisks[number];
  const ends = kind === "link" ? endsOf(index) : kind === "node" ? [index] : [];
  return { ids: [RISKS[kind].ids[index], riskName({ kind, index })], ends };
});
const chosenRiskKind = () => byId("failure-kinds").querySelector(":checked").value;

/** Without a query, the risks of the chosen kind. A query finds any kind, and one of exactly that name first. */
function foundRisks() {
  const query = byId("failure-search").value.trim();
  const { ranked } = selection.outcome;
  if (!query) return ranked[chosenRiskKind()]().filter((risk) => !hasFailed(risk));
  const scored = new Map(riskKinds.flatMap((kind) => ranked[kind]()).map((risk) => [riskNumber(risk), risk]));
  return riskFinder.find(query, [...scored.keys()]).map((number) => scored.get(number));
}

function riskList() {
  const found = foundRisks();
  const searching = byId("failure-search").value.trim() !== "";
  byId("failure-kinds").hidden = searching;
  if (!found.length) return element("p.muted", "No link, node or shared-risk group found.");
  const columns = [
    {
      title: "What fails",
      cell: (risk) => [
        linkButton(riskName(risk), () => addFailure(risk)),
        hasFailed(risk) && element("span.bad", " has failed"),
      ],
      csv: riskName,
    },
    searching && { title: "Kind", number: true, cell: (risk) => element("span.muted", risk.kind) },
    { title: "Switched", number: true, cell: (risk) => figure(risk.switched) },
    { title: "Lost", number: true, cell: (risk) => element(risk.lost ? "b.bad" : "span", figure(risk.lost)) },
    clients && { title: "Clients lost", number: true, cell: (risk) => figure(risk.clients) },
    equipment && { title: "Gb/s lost", number: true, cell: (risk) => amount(risk.gbps) },
    plan.values.stated && { title: "Value lost", number: true, cell: (risk) => amount(risk.value) },
  ];
  const nodesListed = found.some((risk) => risk.kind === "node");
  const lead = searching
    ? `${counted(found.length, "risk")}${searchedFor(byId("failure-search"))}. `
    : "The worst come first. ";
  const hint = nodesListed ? "Services that end at a node are not counted." : element("span.on-screen", "Or click on the map.");
  return [element("p.muted", lead, hint), listing("failures", columns, found, PANEL_ROWS)];
}

/** Above the choice of a further failure. */
function failedSoFar({ failures }) {
  return [
    backButton(failures.length > 1 ? "The failures" : "The failure", showFailures),
    element("h3", "What fails next?"),
    element("p.muted", `Failed so far: ${failures.map(riskName).join("; ")}. The figures are what each would add.`),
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
  box.oninput = () => select({ adding: selection.failures.length > 0 }, { typing: box });
  byId("failure-kinds").onchange = () => select({ adding: selection.failures.length > 0 });
  const isChoosing = () => selection.adding || !selection.failures.length;
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    if (isChoosing()) foundRisks().slice(0, 1).forEach(addFailure);
    else select({ adding: true });
  });
  follow((changes, { fromAddress }) => {
    if ((changes.failures && !fromAddress) || !isChoosing()) box.value = "";
    if (selection.tab !== "failure") return;
    const anyFailed = selection.failures.length > 0;
    box.placeholder = anyFailed ? "Add a link, node or shared-risk group" : "Link, node or shared-risk group";
    byId("failure-choice").hidden = !isChoosing();
    byId("failure-choice").classList.toggle("on-screen", anyFailed);
    fill(byId("failed-so-far"), selection.adding && failedSoFar(selection));
    fill(byId("failure-list"), isChoosing() && riskList());
    fill(byId("failure-details"), anyFailed && failureDetails(selection));
    byId("failure-panel").scrollTop = 0;
  });
}
