// Searching services, clients, links and risks: by id, by the nodes at their ends, and by any further words.

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
/** The number in "A-B#1" or "A-B/1" keeps its mark, so that it is not taken for node 1. */
const wordsOf = (text) => folded(text).match(/[#/]\d+|[\p{L}\p{N}]+/gu) ?? [];
const spaced = (text) => ` ${wordsOf(text).join(" ")} `;

const JOINING_WORDS = new Set(["from", "to", "between", "and"]);
const ONE_WAY = /\sto\s|[>→]/i;
const STATE_WORDS = ["protected", "unprotected", "planned", "blocked", "none", "shared", "dedicated"];
const LONGEST_NAME = 12; // words

/** By the words of a name or an id, the nodes that have it. */
const nodesByName = once(() => {
  const found = new Map();
  nodes.id.forEach((id, node) => {
    for (const name of new Set([id, nodeName(node)].map(spaced))) found.set(name, [...(found.get(name) ?? []), node]);
  });
  return found;
});

/** The `places` that these words name, the longest name first, and the `others`. */
function namedPlaces(words) {
  const [places, others] = [[], []];
  for (let at = 0; at < words.length; ) {
    const name = (count) => ` ${words.slice(at, at + count).join(" ")} `;
    const count = range(1, Math.min(LONGEST_NAME, words.length - at) + 1).findLast((each) => nodesByName().has(name(each)));
    if (count) places.push({ name: name(count), nodes: nodesByName().get(name(count)) });
    else others.push(words[at]);
    at += count ?? 1;
  }
  return { places, others };
}

const withoutJoins = (words) => words.filter((word) => !JOINING_WORDS.has(word));

/** How a service or a client came out. "unprotected" is all that is carried without a backup, asked for or not. */
function stateWords(word) {
  const [status, protection] = [word("status"), word("protection")];
  const backup = status === "blocked" ? "" : status === "planned" && protection !== "none" ? "protected" : "unprotected";
  return `${status} ${protection} ${backup} ${status === "planned" ? "" : word("reason")}`;
}

class Finder {
  /**
   * `describe` gives the `ids` by which an item is found at once, the nodes at its `ends`, and any further `text`.
   * `isOneWay` says that "A to B" is not "B to A".
   */
  constructor(count, describe, isOneWay = false) {
    this.isOneWay = isOneWay;
    this.entries = once(() =>
      range(0, count).map((item) => {
        const { ids, ends, text = "" } = describe(item);
        const names = ends.flatMap((node) => [nodeName(node), nodes.id[node]]);
        return { ids: ids.map(folded), ends, text: spaced([...ids, ...names, text].join(" ")) };
      }),
    );
  }

  /** Those of the `items` that answer the query. One with just that id comes first. */
  find(query, items) {
    const typed = folded(query.trim());
    if (!typed) return items;
    const entries = this.entries();
    const exact = new Set(items.filter((item) => entries[item].ids.includes(typed)));
    const matches = this.testFor(typed);
    return [...exact, ...items.filter((item) => !exact.has(item) && matches(entries[item]))];
  }

  /** The name of a node means that node. Among other words, where that finds nothing, it may be part of an id. */
  testFor(typed) {
    const words = wordsOf(typed.replace(/\b(no|without) protection\b/, "unprotected"));
    if (!words.length) return ({ ids }) => ids.some((id) => id.includes(typed));
    const { places, others } = namedPlaces(words);
    if (places.length === 1 || places.length === 2) {
      const [hasEnds, hasOthers] = [this.endsTest(places, typed), this.wordsTest(withoutJoins(others))];
      const test = (entry) => hasEnds(entry) && hasOthers(entry);
      const isBare = !withoutJoins(others).length && (places.length === 1 || /\s/.test(typed));
      if (isBare || this.entries().some(test)) return test;
    }
    return this.wordsTest(withoutJoins(words).length ? withoutJoins(words) : words);
  }

  endsTest(places, typed) {
    const isOrdered = this.isOneWay && (places.length > 1 ? ONE_WAY.test(typed) : /^(from|to)\s/.test(typed));
    const [from, to] = places.length === 1 && /^to\s/.test(typed) ? [undefined, places[0]] : places;
    const isAt = (place, node) => !place || place.nodes.includes(node);
    return ({ ends, text }) =>
      ends.length
        ? (isAt(from, ends[0]) && isAt(to, ends[1])) || (!isOrdered && isAt(from, ends[1]) && isAt(to, ends[0]))
        : places.every(({ name }) => text.includes(name));
  }

  /** A word that the plan knows counts only whole. Any other may be the start of a word, or else a part of one. */
  wordsTest(words) {
    const occurs = (part) => this.entries().some(({ text }) => text.includes(part));
    const parts = words.map((word) =>
      STATE_WORDS.includes(word) || nodesByName().has(` ${word} `)
        ? ` ${word} `
        : ([` ${word} `, ` ${word}`].find(occurs) ?? word),
    );
    return ({ text }) => parts.every((part) => text.includes(part));
  }
}

const linkFinder = new Finder(links.id.length, (link) => ({ ids: [links.id[link]], ends: endsOf(link) }));

/** Paper has no search box, so a list says what was searched for. */
const searchedFor = (box) => (box.value.trim() ? ` for “${box.value.trim()}”` : "");
