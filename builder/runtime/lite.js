// A bar over JupyterLite: progress while Python is fetched, and the few commands a reader needs.
(() => {
  const site = new URL("..", document.currentScript.src);
  const address = new URL(location);

  // Only on arrival from the book: a reload is the way out of an endless cell.
  const runAtOnce = address.hash === "#run";
  // JupyterLite takes the path out of the address, and a reload would then open nothing.
  const memory = `shrinklab:${site.pathname}:open`;
  const last = sessionStorage.getItem(memory);
  if (last && !address.searchParams.has("path")) address.searchParams.set("path", last);
  history.replaceState(null, "", address.pathname + address.search);

  const bar = document.createElement("nav");
  bar.id = "book-bar";
  bar.ariaLabel = "The book";
  bar.innerHTML = `<a class="book">Back to the book</a>
    <button class="run" disabled>Run all</button>
    <button class="save" disabled>Download</button>
    <button class="picture" disabled>Your picture</button>
    <progress aria-label="Fetching Python"></progress><span role="status">Starting…</span>`;
  const [status, progress, back] = ["span", "progress", "a"].map((s) => bar.querySelector(s));
  const chapter = address.searchParams.get("path")?.match(/^(\d\d-[\w-]+)\.ipynb$/)?.[1];
  back.href = chapter ? `${site}chapters/${chapter}.html` : site;

  function say(text, busy = false) {
    status.textContent = text;
    progress.hidden = !busy;
    dispatchEvent(new Event("resize")); // JupyterLab measures the room left to it
  }

  const RESTING = "Edits are kept in this browser.";
  let failed = false;
  let running = false;
  function hear({ data }) {
    if (failed) return;
    if (data?.state === "fetching") say(`Fetching Python: ${(data.bytes / 1e6).toFixed(0)} MB`, true);
    if (data?.state === "loaded") running ? say("Running…", true) : say(RESTING);
    if (data?.state === "failed") {
      failed = true;
      say(`Python could not be fetched (${data.reason}). Reload to try again, or `);
      const link = Object.assign(document.createElement("a"), { download: "" });
      link.href = `${site}lite/files/${chapter ?? "your-picture"}.ipynb`;
      link.textContent = "download the notebook";
      status.append(link, " and run it elsewhere.");
    }
  }
  // JupyterLite makes the kernel's worker, in which loader.js posts its news.
  window.Worker = class extends Worker {
    constructor(...given) {
      super(...given);
      failed = false;
      this.addEventListener("message", hear);
    }
  };

  const pause = () => new Promise((resolve) => setTimeout(resolve, 100));

  async function runAll(app) {
    const panel = app.shell.currentWidget;
    if (!panel?.sessionContext) return say("Open a notebook first.");
    await panel.context.ready;
    await panel.sessionContext.ready;
    if (!failed && progress.hidden) say("Running…", true);
    running = true;
    const done = app.commands.execute("notebook:run-all-cells");
    await pause(); // that command goes to the last cell, and a reader starts at the first
    panel.content.activeCellIndex = 0;
    await panel.content.scrollToItem(0);
    await done.finally(() => (running = false));
    if (!failed) say(RESTING);
  }

  async function download(app) {
    const file = app.shell.currentWidget?.context;
    if (!file) return say("Open a notebook first.");
    await file.save();
    await app.commands.execute("docmanager:download");
  }

  const watched = new WeakSet();
  function guardSaves(file) {
    if (!file?.model || watched.has(file)) return;
    watched.add(file);
    // Of two saves at once, one would take the other for a change by somebody else.
    const save = file.save.bind(file);
    let last;
    file.save = () => (last = Promise.allSettled([last]).then(save));
    // JupyterLab marks a file as saved even if it changed during the save, and then skips the next.
    let late = false;
    file.model.contentChanged.connect(() => (late = true));
    file.saveState.connect((_, state) => {
      if (state === "started") late = false;
      if (state === "completed" && late) file.model.dirty = true;
    });
  }

  addEventListener("DOMContentLoaded", async () => {
    document.body.prepend(bar);
    while (!window.jupyterapp) await pause();
    const app = window.jupyterapp;
    await app.restored;
    const watch = () => guardSaves(app.shell.currentWidget?.context);
    app.shell.currentChanged.connect(watch);
    watch();
    const remember = () => sessionStorage.setItem(memory, app.shell.currentWidget?.context?.path ?? "");
    addEventListener("pagehide", remember);
    const actions = {
      run: () => runAll(app),
      save: () => download(app),
      picture: async () => {
        await app.commands.execute("docmanager:open", { path: "your-picture.ipynb" });
        app.shell.activateById("filebrowser");
      },
    };
    for (const button of bar.querySelectorAll("button")) {
      button.onclick = actions[button.className];
      button.disabled = false;
    }
    const path = address.searchParams.get("path");
    if (!path) return say(RESTING);
    while (app.shell.currentWidget?.context?.path !== path) await pause();
    await app.shell.currentWidget.context.ready;
    if (innerWidth < 700) app.shell.collapseLeft();
    if (runAtOnce) await runAll(app);
  });
})();
