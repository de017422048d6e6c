import { byId, fill } from "./dom.js";
import { startEditor, write } from "./editor.js";
import { startReport } from "./report.js";
import { startResource } from "./resource.js";
import { run, startResults } from "./results.js";
import { startTree } from "./tree.js";

fill(byId("endpoint"), new URL("sparql", location).href);
startEditor(run);
startResults();

addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
  else if (event.key === "/" && !event.target.matches("textarea, input")) byId("search").focus();
  else return;
  event.preventDefault();
});

await startReport();
startTree();
startResource((query) => {
  write(query);
  run();
});
