// Small parts of the page. Text only ever enters it as text nodes, so no name can become markup.

const byId = (id) => document.getElementById(id);
const isShown = (child) => child !== null && child !== undefined && child !== false;

/** `element("p.muted", "text", child)`. Children that are null or false are left out. */
function element(name, ...children) {
  const [tag, ...classes] = name.split(".");
  const made = document.createElement(tag);
  if (classes.length) made.className = classes.join(" ");
  return fill(made, ...children);
}

function fill(parent, ...children) {
  parent.replaceChildren();
  for (const child of children.flat(2).filter(isShown)) parent.append(child);
  return parent;
}

const linkButton = (text, onclick) => Object.assign(element("button.link", text), { onclick });
const serviceButton = (service) => buttonToService(services.id[service], service);
const buttonToService = (id, service) => idButton(id, (event) => showService(service, event.target));

/** A long id may break between its parts. */
function idButton(id, onclick) {
  const parts = id.split(/(?<=_)|(?=#)/).map((part, at) => [at > 0 && element("wbr"), part]);
  return Object.assign(element("button.link.service", parts), { onclick });
}

/** Of labels and values. One whose value is null is left out. */
function factList(facts) {
  const shown = facts.filter(([, value]) => value !== null);
  return element(
    "dl.facts",
    shown.map(([label, value]) => [element("dt", label), element("dd", value)]),
  );
}

const backButton = (text, onclick) => element("p.back", linkButton(`← ${text}`, onclick));

const numberFormat = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const figure = (number) => numberFormat.format(number);
const amountFormat = new Intl.NumberFormat("en-US", { maximumFractionDigits: 6 });
const smallAmountFormat = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 6 });
/** A rate or a cost. */
const amount = (number) => (Math.abs(number) < 0.1 ? smallAmountFormat : amountFormat).format(number);
const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
const capitalized = (text) => text[0].toUpperCase() + text.slice(1);
const kilometres = (km) => `${km < 10 ? Number(km.toFixed(2)) : figure(km)} km`;
/** Only what is full reads 100%, and only what is empty 0%. */
const percent = (share) =>
  `${share > 0 && share < 1 ? clamp(Math.round(100 * share), 1, 99) : Math.round(100 * share)}%`;

function meter(share) {
  const bar = element("span");
  bar.style.width = `${100 * share}%`;
  return element("span.meter", bar);
}

/** Show these lines beside the pointer, or nothing if there are none. */
function tooltip(event, lines) {
  const box = byId("tooltip");
  box.hidden = !lines;
  if (!lines) return;
  fill(
    box,
    lines.filter(isShown).map((line) => element("div", line)),
  );
  box.style.left = box.style.top = "0";
  const { width, height } = box.getBoundingClientRect();
  const beside = (at, size, room) => Math.max(0, at + 14 + size < room ? at + 14 : at - 10 - size);
  box.style.left = `${beside(event.clientX, width, document.documentElement.clientWidth)}px`;
  box.style.top = `${beside(event.clientY, height, innerHeight)}px`;
}

addEventListener("scroll", () => tooltip(), true);
