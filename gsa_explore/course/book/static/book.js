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
