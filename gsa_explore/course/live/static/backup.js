// All of a student's work as one file, and back again: a browser may clear its storage.

const FORMAT = "gsa-explore work", VERSION = 1;
const SITE = new URL("./", import.meta.url);
const ANSWERS = `gsa-explore answers ${new URL("../", SITE).pathname}`; // the book's, as in answers.js
const WARNING = "Your work is kept only in this browser, and Safari clears it after a week away.";
const SAID = "gsa-explore restored"; // what to say once the page has loaded again

// The notebooks must be saved even if the book's answers cannot be read.
function keptAnswers() {
  try {
    return JSON.parse(localStorage.getItem(ANSWERS));
  } catch {
    return null;
  }
}

// The files that differ from the site's own.
async function ownFiles(contents, folder = "") {
  const listing = await fetch(new URL(`api/contents/${folder && `${folder}/`}all.json`, SITE));
  const published = listing.ok ? (await listing.json()).content : [];
  const found = [];
  for (const { path, type, last_modified: time } of (await contents.get(folder, { content: true })).content) {
    if (type === "directory") found.push(...(await ownFiles(contents, path)));
    else if (!published.some((each) => each.path === path && each.last_modified === time)) {
      const { format, content } = await contents.get(path, { content: true });
      found.push({ path, type, format, content });
    }
  }
  return found;
}

async function download(contents, saveNow) {
  await saveNow();
  const files = await ownFiles(contents);
  const work = { format: FORMAT, version: VERSION, files, answers: keptAnswers() };
  const href = URL.createObjectURL(new Blob([JSON.stringify(work)], { type: "application/json" }));
  Object.assign(document.createElement("a"), { href, download: "gsa-explore-work.json" }).click();
  return `Downloaded ${files.length} ${files.length === 1 ? "file" : "files"}, and your answers in the book.`;
}

async function readWork(file) {
  const work = await file.text().then(JSON.parse).catch(() => null);
  const isSound = (each) => typeof each?.path === "string" && each.content != null;
  if (work?.format !== FORMAT) throw new Error(`${file.name} is not a file from “Download my work”.`);
  if (work.version > VERSION) throw new Error(`${file.name} is from a newer edition of the course.`);
  if (!Array.isArray(work.files) || !work.files.every(isSound)) throw new Error(`${file.name} is damaged.`);
  return work;
}

// Work that is here already is set aside under another name, and never overwritten.
async function putBack(contents, { files, answers }) {
  const present = await ownFiles(contents);
  const time = new Date().toISOString().slice(0, 19).replace(/\D/g, "-");
  const save = (path, each) => contents.save(path, { ...each, path, name: path.split("/").at(-1) });
  const setAside = [];
  for (const each of files) {
    const parts = each.path.split("/");
    for (let k = 1; k < parts.length; k++) {
      const folder = parts.slice(0, k).join("/");
      await contents.get(folder).catch(async () => contents.rename((await contents.newUntitled({ type: "directory" })).path, folder));
    }
    const old = present.find(({ path }) => path === each.path);
    if (old && JSON.stringify(old.content) !== JSON.stringify(each.content)) {
      setAside.push(old.path.replace(/(\.[^./]*)?$/, ` (until ${time})$1`));
      await save(setAside.at(-1), old);
    }
    await save(each.path, each);
  }
  const kept = keptAnswers();
  const done = [...new Set([...(answers?.done ?? []), ...(kept?.done ?? [])])];
  localStorage.setItem(ANSWERS, JSON.stringify({ answers: { ...answers?.answers, ...kept?.answers }, done }));
  const where = ` What was here before is in ${setAside.join(", ")}. The JupyterLite logo opens the list of files.`;
  return `Restored.${setAside.length ? where : ""}`;
}

const failure = (error) => `That did not work. ${error.message}`;

async function restore(contents, context, saveNow, file) {
  const work = await readWork(file);
  await saveNow();
  context.dispose(); // first, or the lesson on show could be saved over its restored copy
  sessionStorage.setItem(SAID, await putBack(contents, work).catch(failure));
  location.reload();
  return "The lesson is opening again.";
}

export function offerBackup(bar, { context }, saveNow) {
  const { contents } = window.jupyterapp.serviceManager;
  const row = Object.assign(document.createElement("div"), { className: "gsa-backup" });
  row.innerHTML = `<span aria-live="polite"></span> <button>Download my work</button> <button>Restore it</button> <input type="file" accept=".json" hidden>`;
  const [words, downloads, restores, chooser] = row.children;
  words.textContent = sessionStorage.getItem(SAID) ?? WARNING;
  sessionStorage.removeItem(SAID);
  const report = async (action) => {
    words.textContent = await action.catch(failure);
  };
  downloads.onclick = () => report(download(contents, saveNow));
  restores.onclick = () => chooser.click();
  chooser.onchange = async () => {
    if (chooser.files.length) await report(restore(contents, context, saveNow, chooser.files[0]));
    chooser.value = "";
  };
  bar.append(row);
}
