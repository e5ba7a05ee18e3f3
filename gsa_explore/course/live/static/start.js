// Starts a live lesson: runs its imports and its explorers, and says how far it has got.
// The other cells are the student's to run. Some take long, and would hold up the controls.

import "./access.js";

const EXPLORER = /^explorers\.\w+\(\)$/;
const FIGURE = /^explorers\.PaperExperiment\("[\w-]+"\)$/;
const LINKED = location.hash.replace("#cell-id=", ""); // the gallery's links name a figure
const PATIENCE = 180_000; // milliseconds

async function until(find) {
  while (!find()) await new Promise((resolve) => setTimeout(resolve, 100));
  return find();
}

const bar = document.createElement("aside");
bar.className = "gsa-bar";
bar.ariaLabel = "The live lesson";
bar.innerHTML = '<a href="../../index.html">gsa-explore</a> <span role="status"></span>';

function say(state, words) {
  bar.dataset.state = state;
  bar.lastChild.textContent = words;
}

async function runs(cell) {
  // It is cancelled if the student runs the same cell meanwhile, which is as good.
  const reply = await cell.constructor.execute(cell, panel.sessionContext).catch(() => null);
  return reply?.content.status !== "error";
}

say("starting", "Starting Python in your browser. You can read on while it loads.");
const panel = await until(() => window.jupyterapp?.shell.currentWidget);
document.body.append(bar);
await panel.context.ready;
await panel.sessionContext.ready;

// The imports are queued at once, so that they come before any cell that the student runs.
const [imports, ...others] = panel.content.widgets.filter((cell) => cell.model.type === "code");
const matching = (kind) => others.filter((cell) => kind.test(cell.model.sharedModel.source));
const linked = others.find((cell) => cell.model.id === LINKED);
const showLinked = () => linked?.node.scrollIntoView();
showLinked();
const late = setTimeout(
  () => say("starting", "Python has not started yet. Check your connection, or reload the page."),
  PATIENCE,
);
let isSound = !imports || (await runs(imports));
clearTimeout(late);
say("starting", "Starting the pictures. Their controls appear one by one.");
for (const cell of matching(EXPLORER)) isSound &&= await runs(cell);
showLinked(); // the controls above it have moved it

// The papers' figures are many, so each starts when the reader comes near it.
for (const cell of isSound ? matching(FIGURE) : []) {
  const near = new IntersectionObserver(
    (changes) => changes.some((each) => each.isIntersecting) && (near.disconnect(), runs(cell)),
    { root: panel.content.outerNode, rootMargin: "25%" },
  );
  near.observe(cell.node);
}
if (isSound) say("ready", "Ready. Shift+Enter runs a cell. Your work stays in this browser.");
else say("failed", "A cell gave an error as the lesson started. Its message is under it.");
