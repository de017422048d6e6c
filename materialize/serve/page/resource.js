// One resource: what is said of it and what refers to it, with a proof for each inferred fact.

import { byId, element, empty, number, present } from "./dom.js";
import { prove } from "./proof.js";
import { ask } from "./server.js";
import { address, brief, expand, isIri, link, short, show } from "./terms.js";
import { select } from "./tree.js";

const TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
const HINT = "Choose a class, or a name in a result, to see its facts and why they hold.";
const view = byId("resource");

export function startResource(query) {
  const open = () => {
    const term = new URLSearchParams(location.hash.slice(1)).get("resource");
    select(term);
    view.scrollTo(0, 0);
    present(view, "Reading the facts", async () =>
      term ? describe(term, await ask("resource", { term }), query) : empty("Nothing open", HINT),
    );
  };
  addEventListener("hashchange", () => {
    // From a link, the keyboard goes on in the view. The tree keeps it, to go on to the next class.
    if (document.activeElement.matches("a")) view.focus();
    open();
  });
  byId("open").onsubmit = (event) => {
    event.preventDefault();
    const text = byId("name").value.trim();
    if (text) location.hash = address(expand(text));
  };
  open();
}

function describe(term, { outgoing, incoming, ancestry, labels }, query) {
  const crumbs = ancestry.map((cls) => element("li", {}, link(cls, labels[cls] ?? brief(cls))));
  const hasInstances = isIri(term) && incoming.facts.some(([triple]) => triple[1] === TYPE);
  const onclick = () => query(`SELECT ?instance {\n  ?instance a ${short(term)} .\n}`);
  return [
    element(
      "header",
      {},
      crumbs.length > 0 && element("ol.crumbs", { "aria-label": "Superclasses" }, crumbs),
      element("h3", {}, labels[term] ?? brief(term)),
      element("code.muted", {}, isIri(term) ? term.slice(1, -1) : term),
      hasInstances && element("button", { onclick }, "Query its instances"),
    ),
    outgoing.total + incoming.total === 0 && empty("No facts", "The data does not mention it."),
    section("Facts", outgoing, 2, labels),
    section("Referred to by", incoming, 0, labels),
  ];
}

/** The facts by property. `other` is the position in each triple of the term to show. */
function section(title, { facts, total }, other, labels) {
  if (!total) return null;
  const groups = new Map([[TYPE, []]]);
  for (const entry of facts.toSorted((a, b) => a[0][1].localeCompare(b[0][1]))) {
    const property = entry[0][1];
    if (!groups.has(property)) groups.set(property, []);
    groups.get(property).push(fact(entry, other, labels));
  }
  const size = facts.length < total ? `${number(facts.length)} of ${number(total)}` : number(total);
  const lists = [...groups]
    .filter(([, rows]) => rows.length)
    .flatMap(([property, rows]) => [
      element("dt", {}, link(property, labels[property] ?? short(property))),
      ...rows,
    ]);
  return element(
    "section",
    {},
    element("h4", {}, title, element("span.count", {}, size)),
    element("dl", {}, lists),
  );
}

function fact([triple, isInferred], other, labels) {
  const row = element("div.fact", {}, show(triple[other], labels));
  if (!isInferred) return element("dd", {}, row);
  const proof = element("div.proof", { hidden: "" });
  let proving;
  function onclick({ target }) {
    proof.hidden = !proof.hidden;
    target.ariaExpanded = !proof.hidden;
    proving?.abort();
    if (!proof.hidden) prove(proof, triple, (proving = new AbortController()).signal);
  }
  row.append(
    element("span.tag.inferred", {}, "inferred"),
    element("button.why", { onclick, "aria-expanded": false }, "why?"),
  );
  return element("dd", {}, row, proof);
}
