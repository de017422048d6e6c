// Runs the query, and shows its result as a table with downloads.

import { byId, counted, element, empty, failure, fill, loading, number, warning } from "./dom.js";
import * as editor from "./editor.js";
import { ask, post } from "./server.js";
import { show } from "./terms.js";

const SPREADSHEET = {
  name: "Spreadsheet",
  file: "result-spreadsheet.csv",
  path: "api/spreadsheet",
  hint: "CSV in which no cell is a formula",
};
const FOR_TABLES = [
  SPREADSHEET,
  { name: "TSV", file: "result.tsv", accept: "text/tab-separated-values" },
  { name: "JSON", file: "result.json", accept: "application/sparql-results+json" },
  { name: "XML", file: "result.xml", accept: "application/sparql-results+xml" },
];
const FOR_GRAPHS = [
  SPREADSHEET,
  { name: "Turtle", file: "result.ttl", accept: "text/turtle" },
  { name: "N-Triples", file: "result.nt", accept: "application/n-triples" },
  { name: "JSON-LD", file: "result.jsonld", accept: "application/ld+json" },
];

let running = null;

export function startResults() {
  display({ result: empty("No result yet", "Run the query, or choose an example.") });
  byId("run").onclick = run;
  byId("stop").onclick = () => running.abort();
  byId("certain").onchange = byId("named-only").onchange = () => running && run();
}

export async function run() {
  running?.abort();
  const { signal } = (running = new AbortController());
  const question = { query: editor.text(), "named-only": byId("named-only").checked };
  const started = performance.now();
  display({ result: loading("Running the query") });
  const slow = setTimeout(() => (byId("stop").hidden = false), 200);
  const view = await ask("table", question, signal).then(
    (answer) => answered(answer, question, performance.now() - started),
    (error) => (signal.aborted ? { result: empty("Stopped") } : failed(error)),
  );
  clearTimeout(slow);
  if (running.signal === signal) display(view);
}

function display({ result, status, notice, downloads }) {
  if (document.activeElement === byId("stop")) byId("run").focus();
  byId("stop").hidden = true;
  fill(byId("result"), result);
  fill(byId("status"), status);
  fill(byId("notices"), notice);
  fill(byId("downloads"), downloads);
}

function failed(error) {
  editor.pointAt(error.message);
  const message = error.message.replace(/^query:(\d+):(\d+):/, "Line $1, column $2:");
  return { notice: failure({ message }) };
}

function answered(answer, question, milliseconds) {
  const { form, rows, more, doubt } = answer;
  const isGraph = form === "construct" || form === "describe";
  const size = `${more ? "first " : ""}${counted(rows.length, isGraph ? "triple" : "row")} · `;
  return {
    result: form === "ask" ? verdict(rows[0][0]) : rows.length ? table(answer) : nothing(question),
    status: `${form === "ask" ? "" : size}${number(Math.round(milliseconds))} ms`,
    notice: doubt && warning(doubt),
    downloads: [
      element("span.muted", {}, more ? "Download all" : "Download"),
      ...(isGraph ? FOR_GRAPHS : FOR_TABLES).map((format) => download(format, question)),
    ],
  };
}

const verdict = (literal) =>
  element("div.state", {}, element("strong.answer", {}, literal.includes("true") ? "Yes" : "No"));

const nothing = (question) =>
  empty(
    "No answers",
    question["named-only"] && "Certain answers may find some that rest on unnamed individuals.",
  );

function table({ columns, rows, labels }) {
  const heading = (name) => element("th", { scope: "col" }, name);
  const cell = (term) => element("td", {}, term && show(term, labels));
  const row = (terms, at) => element("tr", {}, element("td", {}, `${at + 1}`), terms.map(cell));
  return element(
    "table",
    {},
    element("thead", {}, element("tr", {}, heading("#"), columns.map(heading))),
    element("tbody", {}, rows.map(row)),
  );
}

/** The file is offered only once all of it has come, so that a part never passes for the whole. */
function download({ name, file, path = "sparql", accept, hint }, question) {
  async function onclick({ target }) {
    if (target.ariaBusy) return;
    target.ariaBusy = true;
    try {
      const href = URL.createObjectURL(await post(path, question, { accept }));
      element("a", { href, download: file }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } catch (error) {
      byId("notices").append(failure(error));
    }
    target.ariaBusy = null;
  }
  return element("button.quiet", { onclick, title: hint }, name);
}
