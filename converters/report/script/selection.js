// What the reader has chosen. Every view follows it.

const selection = {
  tab: "service", // or "failure"
  service: null,
  client: null, // it is shown in place of a service
  place: null, // the link or node whose services are listed, as a risk
  failure: null, // a risk
  outcome: null, // of that failure
};
const followers = [];

/** `follower` is called now and after each change, with the fields that were set. */
function follow(follower) {
  followers.push(follower);
  follower({}, {});
}

/** `how.onMap` says that the reader clicked there, so that the map stays where it is. */
function select(changes, how = {}) {
  if ("failure" in changes) selection.outcome = changes.failure && playFailure(changes.failure);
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
const showFailure = (failure) => reveal({ tab: "failure", failure, service: null });
