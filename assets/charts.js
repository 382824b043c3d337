// The charts that arrive in pieces, and are drawn with no callback in between.
(() => {
  const api = ((window.dash_clientside ??= {}).pshs ??= {});
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const FIRST = ["dispatch", "voltages"]; // The others are drawn once these have been painted.
  const AFTER_A_FRAME_MS = 40;
  const drawn = new Map(); // by name

  function release(name) {
    if (drawn.has(name)) api.releasePlot(drawn.get(name).plot);
    drawn.delete(name);
  }

  api.chartsDrawn = () => {
    for (const [name, { plot }] of drawn) if (!plot.isConnected) release(name);
    return {
      charts: Object.fromEntries([...drawn].map(([name, { key }]) => [name, key])),
      have: [...drawn.values()].flatMap(({ pieces }) => Object.keys(pieces)),
    };
  };

  api.showCharts = (charts) => {
    const known = Object.assign({}, ...[...drawn.values()].map(({ pieces }) => pieces));
    const fresh = Object.keys(charts).filter((name) => take(name, charts[name], known));
    // Once React has laid out the words, as they decide how much room the charts have.
    queueMicrotask(() => fresh.filter((name) => FIRST.includes(name)).forEach(draw));
    setTimeout(() => fresh.filter((name) => !FIRST.includes(name)).forEach(draw), AFTER_A_FRAME_MS);
  };

  // Returns whether there is a new figure to draw.
  function take(name, chart, known) {
    const card = document.getElementById(`${name}-card`);
    card.toggleAttribute("data-drawn", Boolean(chart));
    card.toggleAttribute("data-stale", Boolean(chart?.stale));
    if (!chart) release(name);
    if (!chart?.layout) return false;
    const parts = JSON.stringify([chart.layout, chart.traces]);
    if (parts === drawn.get(name)?.parts) {
      drawn.get(name).key = chart.key; // A search often ends on the schedule that it showed.
      return false;
    }
    const pieces = {};
    const piece = (id) => (pieces[id] ??= id in chart.pieces ? JSON.parse(chart.pieces[id]) : known[id]);
    // Plotly writes into the styles, but only reads the series.
    const data = chart.traces.map(({ style, ...series }) => ({
      ...structuredClone(piece(style)),
      ...Object.fromEntries(Object.entries(series).map(([key, id]) => [key, piece(id)])),
    }));
    const figure = { data, layout: piece(chart.layout) };
    drawn.set(name, { key: chart.key, parts, plot: card.querySelector(".plot"), pieces, figure });
    return true;
  }

  function draw(name) {
    const chart = drawn.get(name);
    if (chart?.plot.isConnected) api.drawPlot(chart.plot, chart.figure, api.graphConfig, (point) => clicks[name]?.(point));
  }

  const clicks = {
    front: ({ customdata }) => customdata != null && set("point", { value: String(customdata) }),
    voltages: ({ data, y }) => data.type === "heatmap" && set({ view: "network" }, { value: `bus ${api.unescaped(y)}` }),
  };
})();
