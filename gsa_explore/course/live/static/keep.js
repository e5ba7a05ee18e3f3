// Saves what the student writes, a moment after they write it.
// Outputs alone are no work: a lesson that was only read is not stored, and so stays up to date.

const PAUSE = 1000; // milliseconds

export function keepWork({ context }, onFailure) {
  const { model } = context;
  const text = () => JSON.stringify(model.sharedModel.cells.map((cell) => cell.source));
  const opened = text();
  let [saved, timer] = [opened, null];

  // The browser asks before leaving a page whose notebook is dirty.
  const judge = () => (model.dirty = text() !== saved);

  function save() {
    timer = null;
    navigator.storage?.persist?.(); // only now, since a browser may ask the student
    const saving = text();
    context.save().then(() => ((saved = saving), judge()), onFailure);
  }

  model.contentChanged.connect(() => {
    if (text() !== saved || saved !== opened) timer = timer ?? setTimeout(save, PAUSE);
  });
  model.stateChanged.connect((_, { name, newValue }) => name === "dirty" && newValue && queueMicrotask(judge));
  judge();
}
