// What can fail. A risk is { kind: "link" | "node" | "group", index }.

const groupLinks = plan.groups.map(() => []);
links.groups.forEach((groups, link) => groups.forEach((group) => groupLinks[group].push(link)));

const RISKS = {
  link: { noun: "link", plural: "Links", ids: links.id, name: linkName, links: (link) => [link] },
  node: { noun: "node", plural: "Nodes", ids: nodes.id, name: nodeName, links: (node) => nodeLinks[node] },
  group: {
    noun: "shared-risk group",
    plural: "Shared-risk groups",
    ids: plan.groups,
    name: (group) => plan.groups[group],
    links: (group) => groupLinks[group],
  },
};

const riskName = ({ kind, index }) => RISKS[kind].name(index);
const riskLinks = ({ kind, index }) => RISKS[kind].links(index);
const isSameRisk = (a, b) => a.kind === b.kind && a.index === b.index;
const endsAt = (service, node) => services.source[service] === node || services.target[service] === node;

function pathsThrough(risk) {
  const paths = new Set();
  for (const link of riskLinks(risk)) for (const hop of linkHops[link]) paths.add(hopPath[hop]);
  return paths;
}
