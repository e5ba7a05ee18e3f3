// What the book, the app and the live edition share: boxes that scroll, waiting, and pictures that enlarge.

// Whatever scrolls sideways says so, and is within reach of the keyboard.
const scrolling = new ResizeObserver((changes) => {
  for (const { target } of changes) {
    const isWide = target.scrollWidth > target.clientWidth + 1;
    target.classList.toggle("gsa-wide", isWide);
    if (isWide) target.tabIndex = 0;
    else target.removeAttribute("tabindex");
  }
});

// biome-ignore lint/correctness/noUnusedVariables: the editions' own scripts call it
function watchWidth(box) {
  if (box.dataset.gsaWatched) return;
  box.dataset.gsaWatched = true;
  scrolling.observe(box);
  // A formula is typeset later, and widens its content but not its box.
  const again = () => (scrolling.unobserve(box), scrolling.observe(box));
  new MutationObserver(again).observe(box, { childList: true, subtree: true });
}

// biome-ignore lint/correctness/noUnusedVariables: the editions' own scripts call it
async function until(find) {
  let found;
  while (!(found = await Promise.resolve(find()).catch(() => null))) await new Promise((wake) => setTimeout(wake, 100));
  return found;
}

// A figure is drawn for 900 px. On a narrower screen, a tap shows it at that size.
const FIGURE_WIDTH = 900;
const enlarges = (picture) =>
  picture.matches?.("img:not(a img, dialog img)") && picture.naturalWidth > 500 && picture.width < 0.8 * FIGURE_WIDTH;

function offerToEnlarge({ target }) {
  target.classList?.toggle("gsa-small-picture", Boolean(enlarges(target)));
}
document.addEventListener("load", offerToEnlarge, true);
document.addEventListener("pointerover", offerToEnlarge);

document.addEventListener("click", ({ target }) => {
  if (!enlarges(target)) return;
  const view = Object.assign(document.createElement("dialog"), { className: "gsa-enlarged" });
  view.ariaLabel = "The picture, enlarged";
  view.innerHTML = '<form method="dialog"><button>Close</button></form><div tabindex="0"><img></div>';
  Object.assign(view.querySelector("img"), { src: target.src, alt: target.alt, width: FIGURE_WIDTH });
  view.addEventListener("close", () => view.remove());
  document.body.append(view);
  view.showModal();
});
