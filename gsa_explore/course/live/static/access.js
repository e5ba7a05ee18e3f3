// Mends Jupyter's page for those who use a keyboard or a screen reader.

// Jupyter would take the arrow keys from a slider, and move between cells instead.
document.addEventListener("focusin", ({ target }) => {
  if (target.closest(".jupyter-widgets")) target.dataset.lmSuppressShortcuts = "true";
});

const MENDS = {
  ".noUi-handle:not([aria-label])": (handle) => {
    handle.ariaLabel = handle.closest(".widget-slider")?.querySelector("label")?.textContent;
  },
  ".cm-content:not([aria-label])": (editor) => (editor.ariaLabel = "Cell's text"),
  "#jp-NotebookLogo:not([aria-label])": (link) => (link.ariaLabel = "All files"),
  ".jp-collapseHeadingButton:not([aria-label])": (button) => (button.ariaLabel = "Fold section"),
  ':is(mjx-container[display], .jp-RenderedHTMLCommon:has(> table)):not([data-gsa-watched])': watchWidth,
  '[role="feed"]': (cells) => (cells.role = "group"), // a feed may hold only articles
  '.skip-link[tabindex="1"]': (link) => (link.tabIndex = 0),
  "jp-button[aria-pressed]": (button) => button.removeAttribute("aria-pressed"),
};

// Cells and controls are made afresh all the time.
setInterval(() => {
  for (const [selector, mend] of Object.entries(MENDS)) {
    document.querySelectorAll(selector).forEach(mend);
  }
}, 500);
