// Controls that swap recorded pictures. Each explorer's frames.js calls showRecorded.

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// Gives the element to show, and a function that sets it. `move` takes the place of a value.
function makeControl({ name, kind, labels }, move, drawLabel) {
  if (kind === "switch") {
    const box = make("input", { type: "checkbox", onchange: () => move(Number(box.checked)) });
    return [make("label", {}, box, name), (place) => Object.assign(box, { checked: place === 1 })];
  }
  if (kind === "slider") {
    const slider = make("input", { type: "range", max: labels.length - 1, oninput: () => move(slider.valueAsNumber) });
    const value = make("span", { className: "gsa-value", ariaHidden: "true" });
    const set = (place) => {
      slider.value = place;
      value.textContent = labels[place];
      slider.setAttribute("aria-valuetext", labels[place]);
    };
    return [make("label", {}, make("span", {}, name), slider, value), set];
  }
  const menu = make("select", { onchange: () => move(menu.selectedIndex) }, ...labels.map((each) => new Option(each)));
  const label = make("label", {}, make("span", {}, name), menu);
  const next = make("button", { type: "button", onclick: () => move(menu.selectedIndex + 1, true) }, drawLabel);
  const set = (place) => Object.assign(menu, { selectedIndex: place });
  return [kind === "seed" ? make("div", {}, label, next) : label, set];
}

// The frame with control k at that place, and as few of the others moved as can be.
function nearest(frames, from, k, place) {
  const distance = ({ at }) => at.reduce((sum, each, i) => sum + (each === from.at[i] ? 0 : 1000 + Math.abs(each - from.at[i])), 0);
  const fitting = frames.filter(({ at }) => at[k] === place);
  return fitting.reduce((best, each) => (distance(each) < distance(best) ? each : best), fitting[0]);
}

// The next frame that differs in control k alone, if there is one.
function nextAlone(frames, from, k) {
  const alike = frames.filter(({ at }) => at.every((each, i) => i === k || each === from.at[i]));
  alike.sort((a, b) => a.at[k] - b.at[k]);
  return alike.length > 1 && alike[(alike.indexOf(from) + 1) % alike.length];
}

window.showRecorded = ({ description, prompt, draw, controls, parts, frames }) => {
  const script = document.currentScript;
  const words = script.closest(".gsa-still");
  const cell = words.previousElementSibling;
  const picture = cell.querySelector("img");
  const address = (frame) => new URL(frame.picture, script.src).href;
  const notice = make("p", { className: "gsa-notice", role: "status" });
  const spoken = make("p", { className: "visually-hidden", role: "status" });
  const fetched = new Map();
  let [shown] = frames;
  let wanted = shown;

  function load(frame) {
    if (!fetched.has(frame)) {
      const image = make("img", { src: address(frame) });
      fetched.set(frame, image.decode().then(() => image, () => fetched.delete(frame) && null));
    }
    return fetched.get(frame);
  }

  function loadNeighbours() {
    controls.forEach(({ kind, labels }, k) => {
      const places = kind === "slider" ? [-1, 1, -2, 2].map((step) => shown.at[k] + step) : [...labels.keys()].slice(0, 8);
      for (const frame of places.map((place) => nearest(frames, shown, k, place))) if (frame) load(frame);
    });
  }

  // The picture, its words and the controls change together.
  function show(frame) {
    shown = wanted = frame;
    Object.assign(picture, { src: address(frame), alt: `${description} ${frame.caption}` });
    words.querySelector(".gsa-caption").innerHTML = frame.parts.map((part) => parts[part]).join("");
    words.querySelectorAll(".jp-RenderedHTMLCommon").forEach(window.watchWidth);
    for (const [k, [, set]] of made.entries()) set(frame.at[k]);
    cell.ariaBusy = "false";
  }

  async function go(frame, moved) {
    wanted = frame;
    cell.ariaBusy = "true";
    const image = await load(frame);
    if (frame !== wanted) return;
    const others = controls.flatMap(({ name, labels }, k) =>
      moved === undefined || k === moved || frame.at[k] === shown.at[k] ? [] : `“${name}” has moved to ${labels[frame.at[k]]}`,
    );
    notice.textContent = others.length ? `To show that, ${others.join(", and ")}.` : "";
    if (!image) notice.textContent = "That picture could not be fetched, so the controls have gone back.";
    show(image ? frame : shown);
    spoken.textContent = shown.caption;
    loadNeighbours();
  }

  const made = controls.map((control, k) => {
    const move = (place, isNext) => go((isNext && nextAlone(frames, wanted, k)) || nearest(frames, wanted, k, place % control.labels.length), k);
    return makeControl(control, move, draw);
  });
  const reset = make("button", { type: "button", onclick: () => go(frames[0]) }, prompt ? "Back to the paper" : "Reset");
  const panel = make("div", { className: "gsa-controls", role: "group", ariaLabel: description }, ...made.map(([each]) => each), reset);
  for (const event of ["pointerenter", "focusin"]) panel.addEventListener(event, loadNeighbours, { once: true });
  cell.before(panel);
  words.prepend(notice, spoken);
  words.querySelector(".gsa-if-still").hidden = true;
  Object.assign(words.querySelector(".gsa-if-recorded"), { hidden: false }).prepend(`${prompt} `);
  show(shown);
};
