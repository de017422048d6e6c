// Builds elements. Strings only ever become text nodes, so data never becomes markup.

export const byId = (id) => document.getElementById(id);

/** `element("a.term", {href, onclick}, "text", child)`. Absent children are left out. */
export function element(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node[name] = value;
    else if (value != null) node.setAttribute(name, value);
  }
  fill(node, ...children);
  return node;
}

export function fill(node, ...children) {
  node.replaceChildren(...children.flat().filter(Boolean));
}

export const number = (count) => count.toLocaleString("en");

export const counted = (count, one, many = `${one}s`) =>
  `${number(count)} ${count === 1 ? one : many}`;

export const empty = (title, hint) =>
  element("div.state", {}, element("strong", {}, title), hint && element("p", {}, hint));

export const loading = (text) =>
  element("div.state.loading", { role: "status" }, element("span.spinner"), text);

/** Lines after the first are folded away. */
export function warning(text) {
  const [first, ...rest] = text.split(/\n */);
  if (!rest.length) return element("div.notice", { role: "status" }, sentence(first));
  const lines = element("ul", {}, rest.map((line) => element("li", {}, line)));
  return element("details.notice", {}, element("summary", {}, sentence(first)), lines);
}

export const failure = (error, retry) =>
  element(
    "div.notice.error",
    { role: "alert" },
    element("span", {}, sentence(error.message)),
    retry && element("button", { onclick: retry }, "Try again"),
  );

const sentence = (text) => text.replace(/^[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase());

const latest = new WeakMap();

/** Shows in `node` what `load` makes, with states for waiting and failure. The last call wins. */
export async function present(node, waiting, load) {
  const turn = Symbol();
  latest.set(node, turn);
  const show = (content) => latest.get(node) === turn && fill(node, content);
  const slow = setTimeout(() => show(loading(waiting)), node.hasChildNodes() ? 200 : 0);
  const content = await load().catch((error) => failure(error, () => present(node, waiting, load)));
  clearTimeout(slow);
  show(content);
}
