// Exercises on the page. Each form carries what its Python check says of every answer.

// Several books may share a host, and so its storage.
const ANSWERS = `gsa-explore answers ${new URL(document.documentElement.dataset.content_root, location.href).pathname}`;

function remembered() {
  try {
    const { answers = {}, done = [] } = JSON.parse(localStorage.getItem(ANSWERS)) ?? {};
    return { answers: { ...answers }, done: [...done] };
  } catch {
    return { answers: {}, done: [] };
  }
}

// What it may mean, the likeliest first: 1,500 is 1500, or else 1.5.
function numbersMeant(typed) {
  const hedges = /^(about|around|roughly|nearly|approx\w*\.?|[~≈=])|(x|×|times|-?fold)$/g;
  const text = typed.toLowerCase().trim().replace(/[−–]/g, "-").replace(hedges, "").trim();
  const [above, below, ...more] = text.split("/");
  if (more.length) return [];
  if (below !== undefined) return [numbersMeant(above)[0] / numbersMeant(below)[0]].filter(Number.isFinite);
  const isPercentage = text.endsWith("%");
  const bare = text.replace(/\s*%$/, "").replace(/^-?\d{1,3}(\s\d{3})+(?!\d)/, (groups) => groups.replace(/\s/g, ""));
  const readings = [bare.replace(",", ".")];
  if (/^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(bare)) readings.unshift(bare.replaceAll(",", ""));
  const numbers = readings.filter((each) => /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/.test(each)).map(Number);
  const likely = numbers.filter((each, k) => k === 0 || !Number.isInteger(each));
  return likely.map((each) => (isPercentage ? each / 100 : each));
}

function verdictOn(form, { words, number }) {
  const found = JSON.parse(form.dataset.verdicts)[words.join(" ")];
  if (!found?.ranges) return found;
  const verdicts = numbersMeant(number ?? "").map((each) => (found.ranges.find(([most]) => each <= most) ?? found.ranges.at(-1))[1]);
  return verdicts.find(([verdict]) => verdict === "Correct") ?? verdicts[0] ?? ["Not yet", "Give a single number, in digits."];
}

function showAnswer(form, given) {
  const [verdict, message] = verdictOn(form, given) ?? [];
  if (!verdict) return; // the exercise has changed since it was answered
  for (const field of form.elements) {
    if (field.name === "answer") field.ariaPressed = String(given.words.includes(field.value));
    if (field.name === "number") field.value = given.number;
    if (field.type === "checkbox") field.checked = given.words.slice(form.querySelectorAll("select").length).includes(field.value);
  }
  for (const [k, menu] of form.querySelectorAll("select").entries()) menu.value = given.words[k];
  form.dataset.verdict = verdict;
  form.lastChild.replaceChildren(Object.assign(document.createElement("b"), { textContent: `${verdict}. ` }), message);
}

const pageOf = (address) => address.pathname.match(/([^/]*?)(\.html)?$/)[1];

function markDone(done) {
  for (const link of document.querySelectorAll(".bd-links a")) {
    link.querySelector(".gsa-done")?.remove();
    if (done.includes(pageOf(link))) link.insertAdjacentHTML("beforeend", '<span class="gsa-done" role="img" aria-label="done"> ✓</span>');
  }
}

addEventListener("DOMContentLoaded", () => {
  const forms = [...document.querySelectorAll("form[data-verdicts]")];
  const { answers, done } = remembered();
  markDone(done);
  for (const form of forms) {
    form.hidden = false;
    if (Array.isArray(answers[form.dataset.exercise]?.words)) showAnswer(form, answers[form.dataset.exercise]);
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const data = new FormData(form);
      const given = { words: event.submitter?.name ? [event.submitter.value] : data.getAll("word"), number: data.get("number") };
      showAnswer(form, given);
      const kept = remembered(); // another tab may have added to it
      kept.answers[form.dataset.exercise] = given;
      kept.done = kept.done.filter((each) => each !== pageOf(location));
      if (forms.every((each) => each.dataset.verdict === "Correct")) kept.done.push(pageOf(location));
      markDone(kept.done);
      try {
        localStorage.setItem(ANSWERS, JSON.stringify(kept));
      } catch {
        form.lastChild.append(" This browser will not keep your answer.");
      }
    });
  }
});
