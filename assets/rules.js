// "Add a rule" on the Case page: its menu, and the way to the column that it adds.
(() => {
  const functions = (window.dashMantineFunctions ??= {});
  const api = ((window.dash_clientside ??= {}).pshs ??= {});
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const element = (...parts) => window.React.createElement(...parts);

  functions.ruleOption = ({ option }) => element("span", { className: "rule" }, option.label, element("small", null, option.about));

  // So "Minimum start-up costs" and "min_startup_cost" are the same letters.
  const SAME = { minimum: "min", minimal: "min", maximum: "max", maximal: "max", emissions: "emission", "co₂": "carbon", co2: "carbon", tax: "charge", constraint: "limit" };
  const wordsOf = (text) => (text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).map((word) => (Object.hasOwn(SAME, word) ? SAME[word] : word).replace(/(?<=...)s$/, ""));
  const lettersOf = (text) => wordsOf(text).join("");

  // The best match comes first, as Enter takes that one.
  functions.matchingRules = ({ options, search }) => {
    const words = wordsOf(search);
    const rankOf = (group, rule) => {
      if (!words.length) return rule.visible ? -1 : 0;
      const names = [rule.label, ...rule.words].map(lettersOf);
      const hasAll = (texts) => words.every((word) => texts.some((text) => text.includes(word)));
      const phrase = words.join("");
      const tests = [names.includes(phrase), names.some((name) => name.includes(phrase)), hasAll(names), hasAll([...names, lettersOf(group), lettersOf(rule.about)])];
      return tests.indexOf(true);
    };
    const ranked = options.map(({ group, items }) => {
      const found = items.map((rule) => ({ rule, rank: rankOf(group, rule) })).filter(({ rank }) => rank >= 0);
      return { group, found: found.sort((a, b) => a.rank - b.rank) };
    });
    return ranked
      .filter(({ found }) => found.length)
      .sort((a, b) => a.found[0].rank - b.found[0].rank)
      .map(({ group, found }) => ({ group, items: found.map(({ rule }) => rule) }));
  };

  // A column stays while it is being worked on, even once its last value is cleared.
  const kept = new Set();
  api.forgetRules = () => kept.clear();
  api.keepColumn = (key) => kept.has(key) || set("rules-added", { data: [...kept.add(key)] });

  api.addRule = (key, menu, tab) => {
    const rule = menu?.flatMap((group) => group.items).find((each) => each.value === key);
    if (!rule) return;
    api.keepColumn(key);
    set("add-rule", { value: null, searchValue: "" });
    if (rule.tab !== tab) set({ view: "sheet" }, { value: rule.tab });
    focusWhenShown(...key.split(":"), 200);
  };

  async function focusWhenShown(table, column, tries) {
    const frame = document.querySelector(`[data-table="${table}"]`);
    const grid = frame?.querySelector(".ag-row") && (await window.dash_ag_grid.getApiAsync({ grid: table }));
    if (grid?.getColumn(column)) {
      frame.scrollIntoView({ block: "center" });
      grid.ensureColumnVisible(column);
      grid.setFocusedCell(grid.getFirstDisplayedRowIndex(), column);
      // The grid knows of a new column before its cells can take the focus.
      const cell = frame.querySelector(`.ag-cell-focus[col-id="${column}"]`);
      cell?.focus();
      if (cell === document.activeElement) return grid.flashCells({ columns: [column] });
    }
    if (tries) setTimeout(focusWhenShown, 100, table, column, tries - 1);
  }
})();
