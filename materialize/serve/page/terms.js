// Shows RDF terms, which the server spells as in N-Triples.

import { element } from "./dom.js";

export const prefixes = new Map([
  ["rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"],
  ["rdfs", "http://www.w3.org/2000/01/rdf-schema#"],
  ["owl", "http://www.w3.org/2002/07/owl#"],
  ["xsd", "http://www.w3.org/2001/XMLSchema#"],
]);

const ESCAPES = { b: "\b", t: "\t", n: "\n", f: "\f", r: "\r" };
const LONGEST_LITERAL = 2000;

export const isIri = (term) => term.startsWith("<") && !term.startsWith("<<");

/** A prefixed name if there is one, and otherwise the term as it is. */
export function short(term) {
  if (!isIri(term)) return term;
  const iri = term.slice(1, -1);
  let best = term;
  for (const [prefix, namespace] of prefixes) {
    const local = iri.slice(namespace.length);
    if (iri.startsWith(namespace) && /^([\p{L}\d_][\p{L}\d_.-]*(?<!\.))?$/u.test(local)) {
      if (prefix.length + local.length + 1 < best.length) best = `${prefix}:${local}`;
    }
  }
  return best;
}

/** The shortest name that says something, for where space is tight. */
export function brief(term) {
  const name = short(term);
  return (isIri(name) && name.match(/([^/#]+)\/?>$/)?.[1].replace(/^</, "")) || name;
}

/** The term that a person means by an IRI or a prefixed name. */
export function expand(text) {
  if (/^(<|_:)/.test(text)) return text;
  const [, prefix, local] = text.match(/^([^:]*):(?!\/\/)(.*)$/) ?? [null, "", text];
  const namespace = text.includes("://") ? undefined : prefixes.get(prefix);
  return namespace ? `<${namespace}${local}>` : `<${text}>`;
}

export const address = (term) => `#${new URLSearchParams({ resource: term })}`;

export function link(term, text) {
  return element("a", { href: address(term), title: term }, text);
}

/** A resource links to its view on this page, and never to its own IRI. */
export function show(term, labels) {
  if (term.startsWith('"')) return literal(term);
  if (term.startsWith("<<")) return element("code", {}, term);
  const label = labels[term];
  const name = label && element("span.name", {}, short(term));
  return element("span.term", {}, link(term, label ?? short(term)), name && " ", name);
}

function literal(term) {
  const end = term.lastIndexOf('"');
  const text = term.slice(1, end).replace(/\\(u....|.)/g, (_, code) =>
    code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
  );
  const suffix = term.slice(end + 1);
  const note = suffix.startsWith("^^") ? short(suffix.slice(2)) : suffix;
  const shown = text.length > LONGEST_LITERAL ? `${text.slice(0, LONGEST_LITERAL)}…` : text;
  return element(
    "span.term",
    {},
    element("span.literal", {}, shown || '""'),
    note && " ",
    note && element("span.name", {}, note),
  );
}
