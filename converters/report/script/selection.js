// What the reader has chosen. Every view follows it.

const selection = {
  tab: "service", // or "failure"
  service: null,
  client: null, // it is shown in place of a service
  place: null, // the link or node whose services are listed, as a risk
  failures: [], // risks, in the order in which they fail
  outcome: intact(), // of those failures
  adding: false, // whether the reader is choosing a further one
  fromFailure: false, // whether the service or client was opened from the failures, to which the way back then leads
};
const followers = [];

/** `follower` is called now and after each change, with the fields that were set. */
function follow(follower) {
  followers.push(follower);
  follower({}, {});
}

/**
 * `how.onMap` says that the reader clicked there, so that the map stays where it is. `how.typing` is the box into which
 * they type, and `how.fromAddress` says that the boxes hold what they should already.
 */
function select(changes, how = {}) {
  if (changes.failures)
    Object.assign(selection, { adding: false, outcome: changes.failures.length ? new Outcome(changes.failures) : intact() });
  Object.assign(selection, "service" in changes && { client: null }, changes);
  for (const follower of followers) follower(changes, how);
}

/** Where the map and its panel do not fit the screen together, as on a telephone, the map stands at the top. */
function showExplorer() {
  const explorer = byId("explorer");
  explorer.scrollIntoView({ block: explorer.offsetHeight > innerHeight ? "start" : "nearest" });
}

/** Select, and take the reader to the result. The control that did it may be gone by then, so the focus moves too. */
function reveal(changes) {
  select(changes);
  showExplorer();
  byId(`${selection.tab}-details`).focus({ preventScroll: true });
}

/** A button in the details of a service or a client keeps their way back. */
const leadsToFailure = (button) =>
  Boolean(button?.closest(selection.fromFailure ? "#failure-panel, #service-details" : "#failure-panel"));
const showService = (service, button) => reveal({ tab: "service", service, fromFailure: leadsToFailure(button) });
const showClient = (client, button) =>
  reveal({ tab: "service", service: null, client, fromFailure: leadsToFailure(button) });
const showFailures = () => reveal({ tab: "failure", service: null, adding: false });

const hasFailed = (risk) => selection.failures.some((each) => isSameRisk(each, risk));
const failuresWith = (risk) => (hasFailed(risk) ? selection.failures : [...selection.failures, risk]);
const failuresWithout = (risk) => selection.failures.filter((each) => !isSameRisk(each, risk));
const addFailure = (risk) => reveal({ tab: "failure", failures: failuresWith(risk), service: null });
