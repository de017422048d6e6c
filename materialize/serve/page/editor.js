// A text area, with a coloured copy of its text behind it.

import { byId, element, fill } from "./dom.js";
import { prefixes } from "./terms.js";

const EXAMPLES = {
  "Instances per class": `SELECT ?class (COUNT(?x) AS ?instances) {
  ?x a ?class .
  FILTER(isIRI(?class) && !STRSTARTS(STR(?class), STR(owl:)))
}
GROUP BY ?class
ORDER BY DESC(?instances) ?class`,
  "Uses per property": `SELECT ?property (COUNT(*) AS ?uses) {
  ?subject ?property ?object .
}
GROUP BY ?property
ORDER BY DESC(?uses)`,
  "Some triples": "SELECT * {\n  ?subject ?predicate ?object .\n}\nLIMIT 100",
};
const TOKENS = new RegExp(
  [
    /(?<comment>#.*)/,
    /(?<string>"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\b\d[\d.]*\b)/,
    /(?<iri><[^<>\s"]*>|(?:\p{L}[\p{L}\d_.\-]*)?:[\p{L}\d_\-]*)/u,
    /(?<variable>[?$][\p{L}\d_]+)/u,
    /(?<keyword>\p{L}[\p{L}\d_]*)/u,
    /\s+|[^]/,
  ].map((pattern) => pattern.source).join("|"),
  "gu",
);
const LONGEST_COLOURED = 20_000;

const area = byId("query");
const colours = byId("colours");

export const text = () => area.value;

export function write(query) {
  area.value = query;
  changed();
}

/** Puts the caret where an error message points. */
export function pointAt(message) {
  const [, line, column] = message.match(/^query:(\d+)(?::(\d+))?/) ?? [];
  if (!line) return;
  const before = area.value.split("\n").slice(0, line - 1);
  const offset = before.join("").length + before.length + Number(column ?? 1) - 1;
  area.focus();
  area.setSelectionRange(offset, offset + 1);
}

export function startEditor(run) {
  write(sessionStorage.getItem("query") ?? Object.values(EXAMPLES)[0]);
  area.oninput = changed;
  area.onscroll = () => colours.scrollTo(area.scrollLeft, area.scrollTop);

  const examples = byId("examples");
  examples.append(...Object.keys(EXAMPLES).map((name) => element("option", {}, name)));
  examples.onchange = () => {
    write(EXAMPLES[examples.value]);
    examples.value = "";
    run();
  };
  byId("show-prefixes").onclick = ({ target }) => {
    const list = byId("prefixes");
    list.hidden = !list.hidden;
    target.ariaExpanded = !list.hidden;
    fill(
      list,
      element("p.muted", {}, "These work without a declaration. Choose one to declare it."),
      [...prefixes].sort().map(declaration),
    );
  };
}

function declaration([prefix, namespace]) {
  const line = `PREFIX ${prefix}: <${namespace}>\n`;
  const onclick = () => text().includes(line) || write(line + text());
  const name = element("b", {}, `${prefix}:`);
  return element("button.quiet", { onclick }, name, element("span", {}, namespace));
}

function changed() {
  const isShort = area.value.length <= LONGEST_COLOURED;
  const tokens = isShort ? [...area.value.matchAll(TOKENS)].map(coloured) : area.value;
  fill(colours, tokens, "\n\n");
  colours.scrollTo(area.scrollLeft, area.scrollTop);
  if (isShort) sessionStorage.setItem("query", area.value);
}

function coloured(match) {
  const kind = Object.keys(match.groups).find((name) => match.groups[name]);
  return kind ? element(`span.${kind}`, {}, match[0]) : match[0];
}
