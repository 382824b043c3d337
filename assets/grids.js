// What the grids need beyond AG Grid Community: the app's colours, and pasting a block.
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

  functions.shortNumber = (value) => (typeof value === "number" ? String(Number(value.toPrecision(7))) : (value ?? ""));

  document.addEventListener("paste", (event) => {
    const cell = document.activeElement.closest("[data-table] .ag-cell");
    const text = event.clipboardData.getData("text/plain");
    const typing = document.activeElement.matches("input:not([type=checkbox])");
    if (!cell || !text || (typing && !/[\t\n]/.test(text.trim()))) return;
    event.preventDefault();
    const table = cell.closest("[data-table]").dataset.table;
    const place = { row: Number(cell.closest(".ag-row").getAttribute("row-index")), column: cell.getAttribute("col-id") };
    window.dash_ag_grid.getApi({ grid: table }).stopEditing(true);
    window.dash_clientside.set_props("paste", { data: { table, ...place, text, at: Date.now() } });
  });
})();
