// A design's plan: the routers and ports at each cross-connect.

const fibersAt = (node) => sum(nodeLinks[node].map((link) => links.fibers[link].length));
const portsInUse = (node) => fibersAt(node) + plan.design.routers[node].length;

function startDesign() {
  const { routers, ports } = plan.design;
  const all = indices(nodes.id);
  const columns = [
    { title: "Cross-connect", cell: placeButton("node") },
    { title: "Attached routers", cell: (node) => routers[node].join(", ") || element("span.muted", "none") },
    summedColumn("Ports to routers", (node) => routers[node].length),
    summedColumn("Ports to fibers", fibersAt),
    summedColumn("Ports in use", portsInUse),
    ports !== null && {
      title: `Of ${figure(ports)}`,
      number: true,
      cell: (node) => meter(portsInUse(node) / ports),
      csv: (node) => percent(portsInUse(node) / ports),
    },
  ];
  fill(byId("design-ports"), listing("cross-connects", columns, all, 12, { noun: "cross-connect" }));
}
