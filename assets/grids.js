// What the grids need beyond AG Grid Community: the app's colours, searching, pasting, and saving edits.
(() => {
  const functions = (window.dashAgGridFunctions ??= {});

  functions.gridTheme = (theme) =>
    theme.withParams({
      backgroundColor: "var(--card)",
      foregroundColor: "var(--text)",
      headerBackgroundColor: "var(--page)",
      borderColor: "var(--line)",
      accentColor: "var(--accent)",
      browserColorScheme: "inherit",
      fontFamily: "inherit",
      fontSize: "0.85rem",
      headerFontSize: "0.78rem",
      headerFontWeight: 600,
      rowHeight: "var(--grid-row)",
      headerHeight: "3.2rem",
      cellHorizontalPadding: 10,
    });

  const api = ((window.dash_clientside ??= {}).pshs ??= {});
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const gridOf = (key) => window.dash_ag_grid.getApi({ grid: key });
  const frameOf = (key) => document.querySelector(`[data-table="${CSS.escape(key)}"]`);
  const MOST_ROWS_IN_VIEW = 13;

  functions.pageBody = () => document.body;

  functions.shortNumber = (value) =>
    typeof value === "number" ? String(Number(value.toPrecision(7))) : (value?.text ?? value ?? "");

  // A series sorts and filters by its peak, and "G2" comes before "G10".
  const collator = new Intl.Collator(undefined, { numeric: true });
  functions.peakOf = (value) => (functions.isSparkline(value) ? value.peak : value);
  functions.compareCells = (first, second, _, __, descending) => {
    const [a, b] = [first, second].map(functions.peakOf);
    const [lacksA, lacksB] = [a, b].map((value) => value == null || value === "");
    if (lacksA || lacksB) return (lacksA - lacksB) * (descending ? -1 : 1);
    return typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b);
  };

  function withItemGrids(action) {
    for (const frame of document.querySelectorAll("#sheet [data-table]")) {
      window.dash_ag_grid.getApiAsync({ grid: frame.dataset.table }).then(
        (grid) => grid.isDestroyed() || (grid.getGridOption("context").hasItems && action(grid)),
        () => {}, // The tab has been left.
      );
    }
  }

  api.searchGrids = (text) => withItemGrids((grid) => grid.setGridOption("quickFilterText", text));

  // One case's filters must not hide the items of the next.
  let origin = null;
  api.resetGrids = (draft) => {
    const isAnother = origin && draft && draft.origin !== origin;
    origin = draft?.origin;
    if (!isAnother || !document.getElementById("item-search")) return;
    set("item-search", { value: "" });
    withItemGrids((grid) => {
      grid.setFilterModel(null);
      grid.deselectAll();
    });
  };

  // Whenever a grid's rows change: fit its height, say how many are hidden, and deselect those.
  let awaited = null;
  functions.fitGrid = ({ api: grid, context }) => {
    const frame = frameOf(context.key);
    const card = frame?.closest(".card");
    if (!card) return;
    const [shown, all] = [grid.getDisplayedRowCount(), grid.getGridOption("rowData")?.length ?? 0];
    // A row's id is its place in the list, so a selection does not outlast a change of the list.
    const hidden = grid.getSelectedNodes().filter((node) => !node.displayed || all !== Number(frame.dataset.rows));
    frame.dataset.rows = all;
    if (hidden.length) grid.setNodesSelected({ nodes: hidden, newValue: false });
    if (shown < all) frame.style.setProperty("--rows", Math.min(shown, MOST_ROWS_IN_VIEW));
    else frame.style.removeProperty("--rows");
    card.querySelector(".row-count").dataset.count = shown < all ? `${shown} of ${all}` : "";
    if (awaited?.key === context.key && all > awaited.rows) {
      awaited = null;
      setTimeout(() => grid.ensureNodeVisible(grid.getRowNode(String(all - 1))));
    }
  };

  // Every change is sent with those before it that the server has not yet confirmed. So it does not
  // matter if requests overtake each other, or if Dash merges them.
  let waiting = [];
  let lastAt = 0;
  let held = null; // the server's latest contents, until they can be shown
  function send(action, table, details) {
    lastAt = Math.max(performance.now(), lastAt + 0.001);
    waiting = [...waiting, { action, table, seen: frameOf(table).dataset.seen, at: lastAt, ...details }];
    held = null;
    set("changes", { data: waiting });
  }

  // Each change costs a pass over the page, so only what differs is set.
  function update(id, props) {
    const present = window.dash_component_api.getLayout(id).props;
    const changed = Object.entries(props).filter(([name, value]) => JSON.stringify(value) !== JSON.stringify(present[name]));
    if (changed.length) set(id, Object.fromEntries(changed));
  }

  // The server's rows would undo what it has not yet seen, and its columns would end an edit.
  functions.catchUp = () => {
    if (!held || waiting.length || document.querySelector(".ag-cell-inline-editing, .ag-cell-popup-editing")) return;
    const { tables, seen } = held;
    held = null;
    for (const [key, { rows, columns, style }] of Object.entries(tables)) {
      if (!frameOf(key)) continue;
      frameOf(key).dataset.seen = seen;
      update({ grid: key }, { rowData: rows, columnDefs: columns });
      if (style) update({ card: key }, { style });
    }
  };

  api.showContents = (contents) => {
    if (!contents) return;
    waiting = waiting.filter((change) => change.at > contents.done);
    held = waiting.length ? null : contents;
    functions.catchUp();
  };

  // A page that is drawn anew, as after a lost request, shows only what the server has.
  api.forgetChanges = () => {
    [waiting, held] = [[], null];
    api.forgetRules();
    return waiting;
  };

  // The grids' `valueSetter`. Unlike their events, it is called before the next key or click.
  functions.typeIn = ({ data, colDef, newValue, context }) => {
    if (String(newValue ?? "") === String(data[colDef.field] ?? "")) return false;
    data[colDef.field] = newValue;
    api.keepColumn(`${context.key}:${colDef.field}`);
    send("type", context.key, { row: Number(data.id), column: colDef.field, value: newValue });
    return true;
  };

  functions.offerDelete = ({ api: grid, context }) => set({ delete: context.key }, { disabled: !grid.getSelectedNodes().length });

  document.addEventListener("click", ({ target }) => {
    const { action, of: table } = target.closest("[data-action][data-of]")?.dataset ?? {};
    if (action === "delete") {
      const rows = gridOf(table).getSelectedNodes().map((node) => Number(node.id));
      gridOf(table).deselectAll(); // At once, so that a second click finds nothing to delete.
      if (rows.length) send(action, table, { rows });
    } else if (action) {
      if (action === "add") awaitNewRow(table);
      send(action, table, { text: document.getElementById("series-number")?.value });
    }
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.id === "series-number") target.closest(".row").querySelector("[data-action]").click();
  });

  // A new item must not be lost from sight.
  function awaitNewRow(key) {
    set("item-search", { value: "" });
    window.dash_ag_grid.getApiAsync({ grid: key }).then((grid) => grid.setFilterModel(null));
    awaited = { key, rows: Number(frameOf(key).dataset.rows) };
  }

  // The server is told the cells as they stand on screen, as they may be sorted, filtered or hidden.
  document.addEventListener("paste", (event) => {
    const cell = document.activeElement.closest("[data-table] .ag-cell");
    const text = event.clipboardData.getData("text/plain");
    const typing = document.activeElement.matches("input:not([type=checkbox])");
    if (!cell || !text || (typing && !/[\t\n]/.test(text.trim()))) return;
    event.preventDefault();
    const table = cell.closest("[data-table]").dataset.table;
    const grid = gridOf(table);
    const [first, column] = [Number(cell.closest(".ag-row").getAttribute("row-index")), grid.getColumn(cell.getAttribute("col-id"))];
    grid.stopEditing(true);
    const all = grid.getAllDisplayedColumns();
    const columns = all.slice(all.indexOf(column)).filter((each) => each.getColDef().editable).map((each) => each.getColId());
    const rows = [];
    for (let index = first; index < grid.getDisplayedRowCount(); index++) rows.push(Number(grid.getDisplayedRowAtIndex(index).id));
    send("paste", table, { columns, rows, filtered: grid.isAnyFilterPresent(), text });
  });
})();
