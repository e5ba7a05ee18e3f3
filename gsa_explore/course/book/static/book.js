addEventListener("DOMContentLoaded", () => {
  document.querySelectorAll("div.math, p:has(> span.math), .text_html, .pst-scrollable-table-container").forEach(watchWidth);
});

// From a folder, the search cannot fetch excerpts, and JupyterLite would show a blank page.
const isFolder = location.protocol === "file:";
if (isFolder) DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
addEventListener("click", (event) => {
  if (isFolder && event.target.closest('a[href^="live/"]')) {
    event.preventDefault();
    alert("The live lessons need a web server. The manual's page on publishing shows how to start one.");
  }
});

// A name's mark in the index is empty, so its excerpt is taken from the section that it marks.
addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  const excerpt = Search.makeSearchSummary;
  Search.makeSearchSummary = (page, words, anchor) =>
    excerpt(page, words, anchor.startsWith("#index-") ? `section:has(> ${anchor})` : anchor) ?? new Text();
});

// Typeset all at once, a lesson's formulas would freeze its controls for most of a second.
async function typesetInTurns() {
  const waiting = [...document.querySelectorAll(".math")];
  const typeset = (count = Infinity) => waiting.length && MathJax.typeset(waiting.splice(0, count));
  // To print, or to find a place on the page, the browser needs every formula's height first.
  const isReturn = performance.getEntriesByType("navigation").some(({ type }) => type !== "navigate");
  if (location.hash || isReturn) typeset();
  addEventListener("click", ({ target }) => target.closest('a[href^="#"]') && typeset(), true);
  addEventListener("beforeprint", () => typeset());
  while (waiting.length) {
    await new Promise((wake) => setTimeout(wake, 50));
    typeset(10);
  }
}
if (window.MathJax) MathJax.startup = { pageReady: typesetInTurns };
