// What the reader has chosen. Every view follows it.

const selection = {
  tab: "service", // or "failure"
  service: null,
  client: null, // it is shown in place of a service
  place: null, // the link or node whose services are listed, as a risk
  failures: [], // risks, in the order in which they fail
  outcome: intact(), // of those failures
  adding: false, // whether the reader is choosing a further one
};
const followers = [];

/** `follower` is called now and after each change, with the fields that were set. */
function follow(follower) {
  followers.push(follower);
  follower({}, {});
}

/** `how.onMap` says that the reader clicked there, so that the map stays where it is. */
function select(changes, how = {}) {
  if (changes.failures)
    Object.assign(selection, { adding: false, outcome: changes.failures.length ? new Outcome(changes.failures) : intact() });
  Object.assign(selection, "service" in changes && { client: null }, changes);
  for (const follower of followers) follower(changes, how);
}

/** Select, and take the reader to the result. The control that did it may be gone by then, so the focus moves too. */
function reveal(changes) {
  select(changes);
  byId("explorer").scrollIntoView({ block: "nearest" });
  byId(`${selection.tab}-details`).focus({ preventScroll: true });
}

const showService = (service) => reveal({ tab: "service", service });
const showClient = (client) => reveal({ tab: "service", service: null, client });
const showFailures = () => reveal({ tab: "failure", service: null, adding: false });

const hasFailed = (risk) => selection.failures.some((each) => isSameRisk(each, risk));
const failuresWith = (risk) => (hasFailed(risk) ? selection.failures : [...selection.failures, risk]);
const failuresWithout = (risk) => selection.failures.filter((each) => !isSameRisk(each, risk));
const addFailure = (risk) => reveal({ tab: "failure", failures: failuresWith(risk), service: null });
