// The completeness report, and its summary in the masthead.

import { byId, counted, element, fill, number, present } from "./dom.js";
import { ask } from "./server.js";
import { prefixes, show } from "./terms.js";

/** Resolves once the prefixes are known, or have failed to come. */
export function startReport() {
  const refresh = () => present(byId("report-body"), "Reading the report", load);
  byId("verdict").onclick = () => {
    byId("report").showModal();
    refresh();
  };
  byId("report").onclick = ({ target, currentTarget: dialog }) => {
    if (target === dialog || target.matches("a")) dialog.close();
  };
  return refresh();
}

async function load() {
  const { report, prefixes: declared } = await ask("overview");
  for (const entry of Object.entries(declared)) prefixes.set(...entry);
  const { asserted, inferred, classes } = report.counts;
  const verdict = byId("verdict");
  const state = report.clashes.total ? "bad" : report.complete ? "good" : "doubtful";
  const triples = `${number(asserted)} asserted · ${number(inferred)} inferred`;
  verdict.dataset.state = state;
  fill(verdict, VERDICTS[state]);
  fill(byId("counts"), `${triples} · ${counted(classes, "class", "classes")}`);
  return describe(report, state);
}

const VERDICTS = { good: "Complete", doubtful: "May be incomplete", bad: "Inconsistent" };
const MEANINGS = {
  good: "The input is consistent, and the closure has all that follows from it.",
  doubtful: "All that is shown follows from the input, but something else may follow too.",
  bad: "The input contradicts itself. What is shown was derived in spite of that.",
};

function describe(report, state) {
  const figures = { ...report.counts, logic: report.logic };
  const figure = ([name, value]) =>
    element("div", {}, element("dt", {}, name), element("dd", {}, number(value)));
  const unused = ({ axiom, reason }) => [element("code", {}, axiom), element("p.muted", {}, reason)];
  return [
    element("p.meaning", { "data-state": state }, MEANINGS[state]),
    element("dl.figures", {}, Object.entries(figures).map(figure)),
    list("Clashes", report.clashes, String),
    list("Axioms not fully used", report.unused, unused),
    list("Unsatisfiable classes", report.unsatisfiable, (iri) => show(`<${iri}>`, {})),
    list("Warnings", report.warnings, String),
  ];
}

function list(title, { entries, total }, render) {
  const rest = `And ${number(total - entries.length)} more, which “check --report” lists.`;
  return total > 0 && element(
    "section",
    {},
    element("h4", {}, title, element("span.count", {}, number(total))),
    element("ul", {}, entries.map((entry) => element("li", {}, render(entry)))),
    total > entries.length && element("p.muted", {}, rest),
  );
}
