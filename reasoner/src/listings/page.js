// @ts-check
"use strict";

/** @typedef {[iri: string, label: string, representative: number, asserted: number[], inferred: number[]]} Class */
/** @typedef {[iri: string, label: string, types: number[]]} Individual */
/** @typedef {{kind: string, message: string, count: number, examples: string[]}} Reason */
/** @typedef {{item: HTMLElement, name: HTMLElement, open: (child: number) => Branch | undefined}} Branch */

/** How many rows are drawn at a time. */
const PAGE = 200;

/** @type {(selector: string) => HTMLElement} */
const part = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** @type {{title: string, root: number, bottom: number, reasons: Reason[], uncertain: string[] | null, classes: Class[], deprecated: number[], individuals: Individual[]}} */
const data = JSON.parse(part("#data").textContent ?? "");
const { classes } = data;

/** Text only ever enters the page as a text node.
 * @type {(tag: string, className: string, ...content: (string | Node)[]) => HTMLElement} */
function element(tag, className, ...content) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...content);
  return node;
}

/** @type {number[][]} */
const equivalents = classes.map(() => []);
classes.forEach(([, , representative], id) => representative !== id && equivalents[representative].push(id));

/** @type {Individual[][]} */
const instances = classes.map(() => []);
data.individuals.forEach((individual) => individual[2].forEach((type) => instances[type].push(individual)));

const deprecated = new Set(data.deprecated);

/** The row that holds the deprecated children of the root. One with a live class under it stays out. */
const FOLD = classes.length;
const realClasses = classes.slice();
/** @type {Map<number, boolean>} */
const retired = new Map();
/** @type {(id: number) => boolean} */
function isRetired(id) {
  const known = retired.get(id) ?? ([id, ...equivalents[id]].every((own) => deprecated.has(own)) && [...classes[id][3], ...classes[id][4]].every(isRetired));
  retired.set(id, known);
  return known;
}
const [, , , stated, derived] = classes[data.root];
const folded = [stated.filter(isRetired), derived.filter(isRetired)];
const foldedCount = folded[0].length + folded[1].length;
if (foldedCount && !deprecated.has(data.root)) {
  classes.push(["", `Deprecated classes (${foldedCount.toLocaleString("en")})`, FOLD, folded[0], folded[1]]);
  const [iri, label] = classes[data.root];
  classes[data.root] = [iri, label, data.root, [...stated.filter((id) => !isRetired(id)), FOLD], derived.filter((id) => !isRetired(id))];
  equivalents.push([]);
  instances.push([]);
}

/** One parent of each class under the root, on a shortest way to it.
 * @type {Map<number, number>} */
const parents = new Map([[data.root, -1]]);
for (const id of parents.keys()) {
  [...classes[id][3], ...classes[id][4]].forEach((child) => parents.has(child) || parents.set(child, id));
}

/** @type {(iri: string, label: string) => HTMLElement} */
function shortName(iri, label) {
  const local = iri.split(/[#/]/).pop() ?? "";
  return element("span", "note", local === label ? "" : local);
}

const uncertain = new Set(data.uncertain);

/** @type {(iris: string[]) => HTMLElement[]} */
function doubt(iris) {
  if (!iris.some((iri) => uncertain.has(iri))) return [];
  const mark = element("span", "note uncertain", "uncertain");
  mark.title = "It may have a superclass or a type that is not shown.";
  return [mark];
}

/** Draws rows a page at a time, and returns a function that draws up to a given row.
 * @type {(list: HTMLElement, count: number, draw: (row: number) => HTMLElement) => (row: number) => void} */
function paged(list, count, draw) {
  let drawn = 0;
  const button = element("button", "note");
  const more = element("li", "", button);
  /** @type {(row: number) => void} */
  const reach = (row) => {
    for (; drawn < Math.min(count, row + 1); drawn++) more.before(draw(drawn));
    button.textContent = `${count - drawn} more…`;
    more.hidden = drawn === count;
  };
  button.onclick = () => reach(drawn + PAGE - 1);
  list.append(more);
  reach(PAGE - 1);
  return reach;
}

const collator = new Intl.Collator(undefined, { numeric: true });

/** @type {(id: number, inferred: boolean) => Branch} */
function branch(id, inferred) {
  const [iri, label, , asserted, derived] = classes[id];
  const count = asserted.length + derived.length + instances[id].length;
  const toggle = element(count ? "button" : "span", "toggle", count ? "▸" : "");
  const name = element("span", inferred ? "inferred" : "", [id, ...equivalents[id]].map((own) => classes[own][1]).join(" ≡ "));
  name.title = inferred ? `${iri} (inferred)` : iri;
  const list = element("ul", "");
  /** @type {Map<number, Branch>} */
  const branches = new Map();
  /** @type {number[]} */
  let children = [];
  /** @type {((row: number) => void) | undefined} */
  let reach;
  /** @type {(shown: boolean) => void} */
  const show = (shown) => {
    list.hidden = !shown;
    toggle.textContent = count ? (shown ? "▾" : "▸") : "";
    toggle.setAttribute("aria-expanded", String(shown));
    if (reach || !shown) return;
    children = [...asserted, ...derived].sort((a, b) => Number(a === FOLD) - Number(b === FOLD) || collator.compare(classes[a][1], classes[b][1]));
    const isDerived = new Set(derived);
    reach = paged(list, count, (row) => {
      if (row >= children.length) {
        const [own, title] = instances[id][row - children.length];
        return element("li", "", element("span", "toggle", "◆"), title, ...doubt([own]));
      }
      const child = branch(children[row], isDerived.has(children[row]));
      branches.set(children[row], child);
      return child.item;
    });
  };
  show(false);
  toggle.onclick = () => show(Boolean(list.hidden));
  /** @type {Branch["open"]} */
  const open = (child) => {
    show(true);
    reach?.(children.indexOf(child));
    return branches.get(child);
  };
  const marks = doubt([id, ...equivalents[id]].map((own) => classes[own][0]));
  if (deprecated.has(id)) marks.push(element("span", "note", "deprecated"));
  return { item: element("li", "", toggle, name, shortName(iri, label), ...marks, list), name, open };
}

const root = branch(data.root, false);

/** @type {(id: number) => void} */
function reveal(id) {
  /** @type {number[]} */
  const path = [];
  for (let step = classes[id][2]; parents.has(step) && step !== data.root; step = parents.get(step) ?? -1) path.push(step);
  const found = path.reduceRight((/** @type {Branch | undefined} */ above, step) => above?.open(step), root);
  document.querySelector(".found")?.classList.remove("found");
  found?.name.classList.add("found");
  found?.name.scrollIntoView({ block: "center" });
}

const haystack = realClasses.map(([iri, label]) => `${label}\n${iri}`.toLowerCase());

/** @type {(text: string) => void} */
function search(text) {
  const list = part("#matches");
  list.replaceChildren();
  if (!text) return;
  const spellings = [text, text.replace(":", "_")];
  const hits = [...realClasses.keys()]
    .filter((id) => (parents.has(classes[id][2]) || classes[id][2] === data.bottom) && spellings.some((own) => haystack[id].includes(own)))
    .sort((a, b) => Number(deprecated.has(a)) - Number(deprecated.has(b)) || classes[a][1].length - classes[b][1].length);
  if (!hits.length) list.append(element("li", "note", "No class matches."));
  paged(list, hits.length, (row) => {
    const [iri, label, representative] = classes[hits[row]];
    if (representative === data.bottom) return element("li", "", label, element("span", "note", "unsatisfiable"));
    const button = element("button", "", label, shortName(iri, label), ...doubt([iri]));
    button.onclick = () => reveal(hits[row]);
    return element("li", "", button);
  });
}

/** @type {() => void} */
function summarize() {
  document.title = part("#title").textContent = data.title;
  const inferred = realClasses.reduce((sum, own) => sum + own[4].length, 0);
  part("#counts").textContent = `${(realClasses.length - 2).toLocaleString("en")} classes, ${inferred.toLocaleString("en")} inferred links`;
  const complete = data.reasons.length === 0;
  part("#verdict").classList.toggle("incomplete", !complete);
  const named = realClasses.filter(([iri]) => !/^http:\/\/www\.w3\.org\/2002\/07\/owl#(Thing|Nothing)$/.test(iri));
  const [certain, all] = [named.filter(([iri]) => !uncertain.has(iri)), named].map((own) => own.length.toLocaleString("en"));
  const partly = data.uncertain ? `Sound, and complete for ${certain} of ${all} classes` : "Sound, but possibly incomplete";
  part("#verdict summary").textContent = complete ? "Complete" : partly;
  const reasons = element("ul", "", complete ? "A full OWL 2 DL reasoner would give the same hierarchy." : "");
  paged(reasons, data.reasons.length, (row) => {
    const { kind, message, count, examples } = data.reasons[row];
    return element("li", "", `${kind} (${count}): ${message}`, ...examples.map((axiom) => element("div", "", element("code", "", axiom))));
  });
  part("#verdict").append(reasons);
  const empty = equivalents[data.bottom];
  const list = element("ul", "");
  paged(list, empty.length, (row) => element("li", "", classes[empty[row]][1], shortName(classes[empty[row]][0], classes[empty[row]][1])));
  part("#unsatisfiable").hidden = empty.length === 0;
  part("#unsatisfiable summary").textContent = `${empty.length} unsatisfiable ${empty.length === 1 ? "class" : "classes"}`;
  part("#unsatisfiable").append(list);
}

summarize();
part("#tree").append(root.item);
root.open(-1);
const input = /** @type {HTMLInputElement} */ (part("#search"));
input.oninput = () => search(input.value.trim().toLowerCase());
