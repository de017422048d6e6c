// The class tree and its search. Branches come from the server as they open, a page at a time.

import { byId, counted, element, empty, fill, number, present } from "./dom.js";
import { ask } from "./server.js";
import { address, brief, expand, short } from "./terms.js";

const tree = byId("tree");
const matches = byId("matches");
const search = byId("search");
const OPENED_AT_START = 12;

export function startTree() {
  present(tree, "Reading the hierarchy", async () => {
    const listing = await ask("classes");
    if (!listing.total) return empty("No classes", "The input names none.");
    const list = asTree("Class hierarchy", page(listing, "", 0));
    if (listing.total <= OPENED_AT_START) [...list.children].forEach((root) => setOpen(root, true));
    return list;
  });
  let pause;
  search.oninput = () => {
    clearTimeout(pause);
    pause = setTimeout(find, 150);
  };
  search.onkeydown = (event) => {
    const first = (tree.hidden ? matches : tree).querySelector("[role=treeitem]");
    if (event.key === "Enter") first?.click();
    if (event.key !== "ArrowDown") return;
    event.preventDefault();
    focus(first);
  };
}

/** Marks the class that the resource view shows. */
export function select(term) {
  for (const item of document.querySelectorAll("[data-term]")) {
    item.ariaSelected = item.dataset.term === term;
  }
}

function find() {
  const text = search.value.trim();
  tree.hidden = Boolean(text);
  matches.hidden = !text;
  if (!text) return;
  const iri = expand(text).slice(1, -1);
  present(matches, "Searching", async () => {
    const words = text.replace(/^[\w-]*:(?!\/)/, "");
    const { classes, total } = await ask("classes", { search: words, iri });
    if (!total) return empty("No such class", "No label or name has all these words.");
    const size = counted(total, "match", "matches");
    const summary = total > classes.length ? `The best ${classes.length} of ${size}` : size;
    return [element("p.muted", { role: "status" }, summary), asTree("Matches", classes.map(item))];
  });
}

function asTree(name, items) {
  items[0].tabIndex = 0;
  return element("ul.tree", { role: "tree", "aria-label": name, onkeydown: navigate }, items);
}

function page({ classes, total }, parent, start) {
  const next = start + classes.length;
  return [...classes.map(item), ...(next < total ? [more(parent, next, total - next)] : [])];
}

function item({ term, label, children }) {
  const name = label && element("span.name", {}, brief(term));
  const node = element(
    "li",
    { role: "treeitem", tabindex: -1, "data-term": term, "aria-label": label ?? short(term) },
    element(
      "div.row",
      { title: label ? `${label} (${short(term)})` : short(term) },
      element("span.twist"),
      element("span.title", {}, label ?? brief(term), name),
      children > 0 && element("span.count", {}, number(children)),
    ),
  );
  node.ariaSelected = location.hash === address(term);
  if (children) node.ariaExpanded = false;
  node.onclick = ({ target }) => {
    if (target.closest("li, ul") !== node) return;
    focus(node);
    if (target.matches(".twist") && children) setOpen(node, node.ariaExpanded === "false");
    else location.hash = address(term);
  };
  return node;
}

function more(parent, start, remaining) {
  const row = element("div.row.more", {}, element("span.twist"), `${number(remaining)} more…`);
  const node = element("li", { role: "treeitem", tabindex: -1 }, row);
  node.onclick = async () => {
    try {
      const items = page(await ask("classes", { parent, start }), parent, start);
      if (!node.isConnected) return;
      node.replaceWith(...items);
      focus(items[0]);
    } catch (error) {
      fill(row, element("span.twist"), error.message);
    }
  };
  return node;
}

function setOpen(node, isOpen) {
  if (node.ariaExpanded === null) return;
  node.ariaExpanded = isOpen;
  if (!isOpen || node.children.length > 1) return;
  const parent = node.dataset.term;
  const group = node.appendChild(element("ul", { role: "group" }));
  present(group, "Loading", async () => page(await ask("classes", { parent }), parent, 0));
}

function focus(node) {
  if (!node) return;
  node.closest("[role=tree]").querySelector("[tabindex='0']")?.setAttribute("tabindex", -1);
  node.tabIndex = 0;
  node.focus({ preventScroll: true });
  node.firstChild.scrollIntoView({ block: "nearest" });
}

function navigate(event) {
  const node = event.target;
  if (!node.matches("[role=treeitem]") || event.ctrlKey || event.metaKey || event.altKey) return;
  const all = [...event.currentTarget.querySelectorAll("[role=treeitem]")];
  const visible = all.filter((item) => !item.parentNode.closest("[aria-expanded=false]"));
  const at = visible.indexOf(node);
  const isOpen = node.ariaExpanded === "true";
  const action = {
    ArrowDown: () => focus(visible[at + 1]),
    ArrowUp: () => (at ? focus(visible[at - 1]) : search.focus()),
    ArrowRight: () => (isOpen ? focus(node.querySelector("li")) : setOpen(node, true)),
    ArrowLeft: () => (isOpen ? setOpen(node, false) : focus(node.parentNode.closest("li"))),
    Home: () => focus(visible[0]),
    End: () => focus(visible.at(-1)),
    Enter: () => node.click(),
  }[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}
