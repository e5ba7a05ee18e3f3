// JupyterLite opens every file in its editor. A web page, such as a report, is shown as a page.

if (new URLSearchParams(location.search).get("path")?.endsWith(".html")) {
  while (!window.jupyterapp?.shell.currentWidget) await new Promise((wake) => setTimeout(wake, 100));
  const { context } = jupyterapp.shell.currentWidget;
  await context.ready;
  const frame = Object.assign(document.createElement("iframe"), { title: context.path, sandbox: "" });
  frame.style = "position: fixed; inset: 0; z-index: 100; width: 100%; height: 100%; border: 0; background: white";
  frame.srcdoc = context.model.toString();
  document.body.append(frame);
}
