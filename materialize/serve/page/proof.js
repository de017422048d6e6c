// Draws a proof as a tree: each statement, and below it those from which it follows.

import { counted, element, present } from "./dom.js";
import { ask } from "./server.js";

// The keywords of Manchester syntax, outside quotes and IRIs.
const WORDS = /("(?:[^"\\]|\\.)*"|'[^']*'|<[^>\s]*>|[\s()]+)/;
const KEYWORD = /^([A-Z][A-Za-z]+|some|only|value|and|or|not|min|max|exactly|inverse|o)$/;

export function prove(node, [s, p, o], signal) {
  present(node, "Looking for a proof", async () => {
    const { proof, justification } = await ask("why", { s, p, o }, signal);
    const size = counted(justification.length, "asserted statement");
    return [
      element("ul", { "aria-label": "Proof" }, step(proof)),
      element("p.muted", {}, justification.length ? `Follows from ${size}.` : "Holds of everything."),
    ];
  });
}

function step({ text, premises, file, statement, repeated }) {
  const isAsserted = statement !== undefined;
  const note = isAsserted ? (file?.split(/[/\\]/).at(-1) ?? "asserted") : repeated && "shown above";
  return element(
    isAsserted ? "li.asserted" : "li.derived",
    {},
    element(
      "div.step",
      {},
      element("span.statement", {}, text.split(WORDS).map(word)),
      note && element("span.source", { title: file }, note),
    ),
    premises.length > 0 && element("ul", {}, premises.map(step)),
  );
}

const word = (text) => (KEYWORD.test(text) ? element("span.keyword", {}, text) : text);
