// Starts a live lesson: runs its imports and its explorers, and says how far it has got.
// The other cells are the student's to run. Some take long, and would hold up the controls.

import "./access.js";
import { offerBackup } from "./backup.js";
import { keepWork } from "./keep.js";

const EXPLORER = /^explorers\.\w+\((keep="[\w.-]+")?\)$/;
const FIGURE = /^explorers\.PaperExperiment\("[\w-]+"\)$/;
const WIDGET = "application/vnd.jupyter.widget-view+json";
const LINKED = location.hash.replace("#cell-id=", ""); // links name a figure or an exercise
const PATIENCE = 180_000; // milliseconds

const bar = document.createElement("aside");
bar.className = "gsa-bar";
bar.ariaLabel = "The live lesson";
bar.innerHTML = '<a href="../../index.html">gsa-explore</a> <span role="status"></span>';
const status = bar.lastChild;

function say(state, words) {
  bar.dataset.state = state;
  status.textContent = words;
}

async function runs(cell) {
  // It is cancelled if the student runs the same cell meanwhile, which is as good.
  const reply = await cell.constructor.execute(cell, panel.sessionContext).catch(() => null);
  return reply?.content.status !== "error";
}

// The controls of an earlier Python are dead, so their pictures stand in for them.
function dropOldControls(cell) {
  const outputs = cell.model.outputs.toJSON();
  if (outputs.filter(({ data }) => data?.[WIDGET] && delete data[WIDGET]).length) {
    cell.model.outputs.fromJSON(outputs);
  }
}

let starts = 0;
let watchers = [];

async function start(words) {
  const own = ++starts;
  const isLatest = () => own === starts;
  const [imports, ...others] = panel.content.widgets.filter((cell) => cell.model.type === "code");
  const matching = (kind) => others.filter((cell) => kind.test(cell.model.sharedModel.source));
  const linked = others.find((cell) => own === 1 && cell.model.id === LINKED);
  const showLinked = () => linked?.node.scrollIntoView();
  say("starting", words);
  watchers.forEach((watcher) => watcher.disconnect());
  others.forEach(dropOldControls);
  showLinked();
  const late = setTimeout(
    () => isLatest() && say("starting", `Python has not started yet. Check your connection, or reload the page.${isHiddenIPad ? ON_AN_IPAD : ""}`),
    PATIENCE,
  );
  await panel.sessionContext.ready;
  if (own > 1) await until(() => panel.sessionContext.session?.kernel?.status === "idle");
  // The imports are queued at once, so that they come before any cell that the student runs.
  let isSound = !imports || (await runs(imports));
  clearTimeout(late);
  if (isLatest()) say("starting", "Starting the pictures. Their controls appear one by one.");
  for (const cell of matching(EXPLORER)) isSound &&= isLatest() && (await runs(cell));
  if (!isLatest()) return;
  showLinked(); // the controls above it have moved it

  // The papers' figures are many, so each starts when the reader comes near it.
  watchers = (isSound ? matching(FIGURE) : []).map((cell) => {
    const near = new IntersectionObserver(
      (changes) => changes.some((each) => each.isIntersecting) && (near.disconnect(), runs(cell)),
      { root: panel.content.outerNode, rootMargin: "25%" },
    );
    near.observe(cell.node);
    return near;
  });
  if (isSound) say("ready", "Ready. Shift+Enter runs a cell.");
  else say("failed", "A cell gave an error as the lesson started. Its message is under it.");
}

// An iPad calls itself a Mac, and this Pyodide may then not load (its issue 5670).
const isHiddenIPad = navigator.platform === "MacIntel" && navigator.maxTouchPoints > 1 && !/iPad/.test(navigator.userAgent);
const ON_AN_IPAD = " On an iPad it may not start: if so, choose Request Mobile Website in Safari's page menu.";
const FIRST_WORDS = `Starting Python in your browser. You can read on while it loads.${isHiddenIPad ? ON_AN_IPAD : ""}`;
say("starting", FIRST_WORDS);
const panel = await until(() => window.jupyterapp?.shell.currentWidget);
document.body.append(bar);
await panel.context.ready;
const saveNow = keepWork(panel, () => say("failed", "This browser could not save your work. Use File > Download."));
offerBackup(bar, panel, saveNow);
start(FIRST_WORDS);

const again = () => start("Python is starting again. Your own cells will need to be run again.");
await panel.sessionContext.ready;
panel.sessionContext.statusChanged.connect((_, status) => status.endsWith("restarting") && again());
panel.sessionContext.kernelChanged.connect((_, { newValue }) => {
  if (newValue) again();
  else {
    starts++;
    say("failed", "Python has stopped. Reload the page to start it again.");
  }
});
