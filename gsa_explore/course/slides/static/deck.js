const WIDTH = 1280, HEIGHT = 720, SMALLEST_TYPE = 18;

// A slide that is too full first gives up its picture's height, and then its type's size.
function fit(sheet) {
  const excess = () => sheet.scrollHeight - sheet.clientHeight;
  const picture = sheet.querySelector("img");
  if (picture && excess() > 0) {
    picture.style.maxHeight = `${Math.max(picture.clientHeight - excess(), HEIGHT / 2)}px`;
  }
  let size = parseFloat(getComputedStyle(sheet).fontSize);
  while ((excess() > 0 || sheet.scrollWidth > sheet.clientWidth) && size > SMALLEST_TYPE) {
    sheet.style.fontSize = `${--size}px`;
  }
}

async function start() {
  document.body.classList.add("measuring");
  await window.MathJax.typesetPromise();
  await Promise.allSettled([...document.images].map((image) => image.decode()));
  await document.fonts.ready;
  document.querySelectorAll(".sheet").forEach(fit);
  document.body.classList.remove("measuring");
  await window.Reveal.initialize({
    width: WIDTH,
    height: HEIGHT,
    margin: 0,
    center: false,
    hash: true,
    slideNumber: true,
    transition: "none",
    pdfSeparateFragments: false,
    plugins: [window.RevealNotes],
  });
}

window.MathJax = {
  tex: { inlineMath: [["$", "$"]] },
  chtml: { matchFontHeight: false },
  options: { enableMenu: false, enableAssistiveMml: false, ignoreHtmlClass: "notes" },
  startup: {
    typeset: false,
    pageReady: start,
  },
};
