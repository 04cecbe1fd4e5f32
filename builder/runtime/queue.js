// Appended to JupyterLite's service worker, which tells replies apart only by their tab. Two
// kernels that asked about files at once would get the same reply, and one would crash.
{
  const ask = broadcastOne;
  const queues = new Map();
  const PATIENCE = 10_000; // ms: a request that is never answered must not stop all later ones

  broadcastOne = async (request, url) => {
    if (!url.pathname.includes("/api/drive")) return ask(request, url);
    const tab = (await request.clone().json()).browsingContextId;
    const turn = queues.get(tab);
    let next;
    queues.set(tab, new Promise((resolve) => (next = resolve)));
    await turn;
    const timer = setTimeout(next, PATIENCE);
    return ask(request, url).finally(() => (clearTimeout(timer), next()));
  };
}
