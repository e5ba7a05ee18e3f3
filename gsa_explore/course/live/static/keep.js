// Saves what the student writes, a moment after they write it.
// Outputs alone are no work: a lesson that was only read is not stored, and so stays up to date.

const PAUSE = 1000; // milliseconds

// Returns a function that saves at once whatever is unsaved, after any save that is under way.
export function keepWork({ context }, onFailure) {
  const { model } = context;
  const text = () => JSON.stringify(model.sharedModel.cells.map((cell) => cell.source));
  const opened = text();
  let [saved, timer, latest] = [opened, null, Promise.resolve()];

  // The browser asks before leaving a page whose notebook is dirty.
  const judge = () => (model.dirty = text() !== saved);

  function save() {
    clearTimeout(timer);
    timer = null;
    navigator.storage?.persist?.(); // only now, since a browser may ask the student
    const write = async () => {
      if (context.isDisposed) return;
      const saving = text();
      await context.save();
      saved = saving;
      judge();
    };
    latest = latest.then(write, write);
    latest.catch(onFailure);
    return latest;
  }

  model.contentChanged.connect(() => {
    if (text() !== saved || saved !== opened) timer = timer ?? setTimeout(save, PAUSE);
  });
  model.stateChanged.connect((_, { name, newValue }) => name === "dirty" && newValue && queueMicrotask(judge));
  judge();
  return () => (timer || text() !== saved ? save() : latest);
}
