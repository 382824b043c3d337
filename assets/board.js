// Follows /api/board, and draws what it answers into the page's panels.
(() => {
  const api = ((window.dash_clientside ??= {}).pshs ??= {});
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const BUSY_PAUSE_MS = 80; // when the server is too busy to wait for news
  const AFTER_A_FRAME_MS = 30;
  let panels = new Map(); // by name: its mount, and the version and props that it shows
  let asking = null;
  let latest = null;

  api.watchBoard = (mounts, view, draft, _runs, _revision, graphConfig, tab) => {
    const names = window.dash_clientside.callback_context.inputs_list[0].map(({ id }) => id.panel);
    const known = (name, mount) => (panels.get(name)?.mount === mount ? panels.get(name) : { mount, version: "", props: {} });
    panels = new Map(names.map((name, position) => [name, known(name, mounts[position])]));
    api.graphConfig = graphConfig;
    latest = draft && { tab, view: view ?? {} };
    api.askBoard();
    return window.dash_clientside.no_update;
  };

  api.askBoard = () => {
    asking?.abort();
    asking = new AbortController();
    if (latest) follow(latest, asking.signal);
  };

  api.forgetBoard = () => panels.forEach((panel) => Object.assign(panel, { version: "", props: {} }));

  async function follow(question, signal) {
    // Dash may call before React has put the panels in the page.
    const isMounted = ({ mount }) => document.querySelector(`[data-mount="${mount}"]`);
    for (let tries = 200; tries && ![...panels.values()].every(isMounted); tries--) await pause(10);
    for (let mayWait = false; !signal.aborted; mayWait = true) {
      const versions = Object.fromEntries([...panels].map(([name, { version }]) => [name, version]));
      const answer = await api.post("api/board", { ...question, ...api.chartsDrawn(), panels: versions, may_wait: mayWait }, signal);
      if (signal.aborted) return;
      const changed = Object.entries(answer.panels);
      // Charts are what the user is waiting for, so they are painted before the other panels.
      const charted = changed.filter(([, { charts }]) => Object.values(charts).some((chart) => chart?.layout));
      const others = changed.filter((each) => !charted.includes(each));
      for (const [name, update] of charted) show(panels.get(name), update);
      if (charted.length) await pause(AFTER_A_FRAME_MS);
      if (signal.aborted) return;
      for (const [name, update] of others) show(panels.get(name), update);
      if (!answer.active) return;
      if (!changed.length) await pause(BUSY_PAUSE_MS);
    }
  }

  // Each change costs a pass over the page, so only what differs is set.
  function show(panel, { version, props, charts }) {
    if (!document.querySelector(`[data-mount="${panel.mount}"]`)) return;
    panel.version = version;
    for (const [key, values] of Object.entries(props)) {
      const [isOfFamily, text] = [key.startsWith("{"), JSON.stringify(values)];
      if (isOfFamily && !document.getElementById(key)) continue; // A page may hold only some of one.
      if (text === panel.props[key] && !("value" in values)) continue; // The user may have changed a value.
      panel.props[key] = text;
      set(isOfFamily ? JSON.parse(key) : key, values);
    }
    api.showCharts(charts);
  }
})();
