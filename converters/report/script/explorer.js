// The map and its two panels, as one whole.

const TABS = ["service", "failure"];

function backToSearch(changes) {
  select(changes);
  showExplorer();
  byId(`${selection.tab}-search`).focus({ preventScroll: true });
}

function startTabs() {
  TABS.forEach((tab, at) => {
    byId(`${tab}-tab`).onclick = () => select({ tab });
    byId(`${tab}-tab`).onkeydown = (event) => {
      if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return;
      select({ tab: TABS[1 - at] });
      byId(`${selection.tab}-tab`).focus();
    };
  });
  follow(() => {
    for (const tab of TABS) {
      byId(`${tab}-tab`).setAttribute("aria-selected", tab === selection.tab);
      byId(`${tab}-panel`).hidden = tab !== selection.tab;
    }
  });
}

function startExplorer() {
  const map = new NetworkMap();
  const clear = () => {
    select({ service: null, place: null, failures: [] });
    map.camera.showAll();
    byId("map").focus({ preventScroll: true });
  };
  const hasSelection = () => (selection.service ?? selection.client) !== null || Boolean(selection.place || selection.failures.length);
  byId("show-all").onclick = clear;
  byId("explorer").onkeydown = (event) => {
    if (event.key !== "Escape") return;
    if (selection.tab === "failure" && selection.adding) {
      event.preventDefault(); // a search box would report a change, and open the choice again
      showFailures();
    } else if (hasSelection()) clear();
  };
  follow(() => (byId("show-all").hidden = !hasSelection()));
  startTabs();
  startServicePanel();
  startFailurePanel();
}
