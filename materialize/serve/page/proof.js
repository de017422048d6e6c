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
    const summary = justification.length ? `Follows from ${size}.` : "Holds of everything.";
    return [
      element("ul", { "aria-label": "Proof" }, step(proof)),
      element("p.muted", {}, summary),
    ];
  });
}

function step({ text, premises, file, statement, repeated }) {
  const isAsserted = statement !== undefined;
  const note = repeated ? "shown above" : file?.split(/[/\\]/).at(-1);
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

/** A name that is followed by its label steps back. */
function word(text, at, words) {
  if (KEYWORD.test(text)) return element("span.keyword", {}, text);
  const next = words.slice(at + 1, at + 4).find((other) => other.trim());
  return text.includes(":") && next?.startsWith("'") ? element("span.name", {}, text) : text;
}
