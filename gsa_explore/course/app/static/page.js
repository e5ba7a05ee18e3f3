// The menu, the formulas, the questions, and the change from saved pictures to live ones.

const base = document.body.dataset.base;

function signed(form) {
  form.append("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "");
  return form;
}

const menu = document.querySelector(".gsa-menu");
if (menu) {
  const wide = matchMedia("(min-width: 1240px)");
  (wide.onchange = () => (menu.open = wide.matches))();
  menu.querySelector("nav").addEventListener("click", () => (menu.open = wide.matches));
  if (wide.matches) menu.parentElement.scrollTop = menu.querySelector("[aria-current]").offsetTop - 250;
}

if (document.querySelector(".gsa-math")) {
  // Left to itself, MathJax would wait for the page's end, which waits for the kernel.
  const ready = () => (MathJax.startup.defaultReady(), MathJax.typeset([".gsa-math"]));
  window.MathJax = { options: { enableMenu: false }, startup: { typeset: false, ready } };
  // As SVG, since Voila has a MathJax of its own, which would replace the other output's styles.
  document.head.append(Object.assign(document.createElement("script"), { src: `${base}mathjax/tex-svg-full.js` }));
}

document.querySelectorAll(".gsa-scrolling").forEach(watchWidth);

for (const form of document.querySelectorAll("form[data-exercise]")) {
  form.addEventListener("submit", async event => {
    event.preventDefault();
    const body = signed(new FormData(form, event.submitter));
    const { verdict, message } = await fetch(`${base}check/${form.dataset.exercise}`, { method: "POST", body })
      .then(reply => reply.json())
      .catch(() => ({ verdict: "Not checked", message: "The server did not answer. Reload the page." }));
    form.querySelectorAll("[aria-pressed]").forEach(button => (button.ariaPressed = button === event.submitter));
    form.dataset.verdict = verdict;
    const heading = Object.assign(document.createElement("b"), { textContent: `${verdict}. ` });
    form.querySelector("[role=status]").replaceChildren(heading, message);
  });
}

function showStopped(hasStopped = true) {
  document.querySelector(".gsa-stopped").hidden = !hasStopped;
  if (hasStopped) document.querySelectorAll(".gsa-saved p").forEach(note => (note.textContent = "A saved picture."));
}

// Voila's own way of placing a widget gives up for good if the browser stalls for two seconds.
async function place(id, explorer) {
  const model = await until(() => window.jupyterapp?.widgetManager?.get_model(id));
  const view = await model.widget_manager.create_view(model);
  const widget = view.luminoWidget ?? view.pWidget; // ipywidgets 8, or 7
  new MutationObserver(() => describe(explorer))
    .observe(explorer, { childList: true, subtree: true, attributeFilter: ["title"] });
  widget.constructor.attach(widget, explorer);
  keepForm(model);
}

// A paper's figure is made when the reader comes near it, so that the lesson opens no later.
function placeFigures(kernel) {
  let turn = until(() => window.jupyterapp?.widgetManager?.restoredStatus);
  const near = new IntersectionObserver(changes => {
    for (const { target } of changes.filter(change => change.isIntersecting)) {
      near.unobserve(target);
      const ask = () => fetch(`${base}figure/${kernel}/${target.dataset.figure}`, { method: "POST", body: signed(new FormData()) });
      turn = turn.then(ask).then(reply => reply.json()).then(({ id }) => place(id, target)).catch(() => showStopped());
    }
  }, { rootMargin: "50%" });
  document.querySelectorAll("[data-figure]").forEach(figure => near.observe(figure));
}

// biome-ignore lint/correctness/noUnusedVariables: the end of the page calls it
function goLive(kernel, ids) {
  document.querySelectorAll(".gsa-explorer:not([data-figure])").forEach((explorer, k) => place(ids[k], explorer));
  placeFigures(kernel);
  // Voila says goodbye too, but only once it has loaded, and on an event that phones skip.
  addEventListener("pagehide", () => navigator.sendBeacon(`${base}voila/api/shutdown/${kernel}`, signed(new FormData())));
  addEventListener("pageshow", event => event.persisted && location.reload());
  const look = () => fetch(`${base}api/kernels/${kernel}`).then(reply => showStopped(!reply.ok), () => showStopped());
  setInterval(look, 15000);
  addEventListener("focus", look);
}

// The readers share the server's folder, so a form is kept in each one's browser.
function keepForm(model) {
  model.get("children")?.forEach(keepForm);
  if (!model.get("_dom_classes")?.includes("gsa-kept")) return;
  const key = `gsa-form ${location.pathname}`;
  const kept = localStorage.getItem(key);
  if (kept) (model.set("value", kept), model.save_changes());
  model.on("change:value", () => localStorage.setItem(key, model.get("value")));
}

// ipywidgets gives a screen reader no name for a slider or a picture.
function describe(explorer) {
  for (const slider of explorer.querySelectorAll(".widget-slider")) {
    const ariaLabel = slider.querySelector(".widget-label").textContent;
    const ariaValueText = slider.querySelector(".widget-readout").textContent;
    Object.assign(slider.querySelector(".noUi-handle") ?? {}, { ariaLabel, ariaValueText });
  }
  for (const picture of explorer.querySelectorAll("img.widget-image")) {
    picture.alt = picture.title || explorer.querySelector(".gsa-saved img")?.alt || "";
  }
  explorer.querySelectorAll(".widget-html:has(table)").forEach(watchWidth);
}
