// Controls that need no server: the tab's id, the remembered view and the player.
(() => {
  const api = ((window.dash_clientside ??= {}).pshs ??= {});
  const set = (id, props) => window.dash_clientside.set_props(id, props);

  // Duplicating a tab copies sessionStorage, so the id in there only says what to start from.
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  api.tabId = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  const plotlyHasLoaded = new Promise((done) => document.addEventListener("DOMContentLoaded", done));
  api.tab = async () => {
    await plotlyHasLoaded; // Otherwise a page's charts would fetch a second copy of it.
    const link = new URLSearchParams(location.search).get("link");
    return [api.tabId, { tab: sessionStorage.tab, left: Boolean(sessionStorage.left), link }];
  };
  api.tabIsOpen = (opened) => {
    if (!opened) return;
    Object.assign(sessionStorage, { tab: api.tabId, left: "" });
    // Dropped from the address, so that a reload keeps later edits.
    if (new URLSearchParams(location.search).has("link")) history.replaceState(null, "", location.pathname);
  };
  addEventListener("pagehide", () => (sessionStorage.left = "yes"));
  addEventListener("pageshow", (event) => event.persisted && api.tabIsOpen(true));

  api.present = (clicks) => {
    if (clicks) sessionStorage.presenting = sessionStorage.presenting ? "" : "yes";
    document.documentElement.classList.toggle("presenting", Boolean(sessionStorage.presenting));
    window.dispatchEvent(new Event("resize"));
    return sessionStorage.presenting ? "Stop presenting" : "Present";
  };

  api.describeDraft = ({ id, origin, title, at, versions }) => [title, at === 0, at === versions - 1, id === origin];

  api.keepView = (_, remembered) => {
    const controls = window.dash_clientside.callback_context.inputs_list[0];
    const view = { ...remembered, ...Object.fromEntries(controls.map(({ id, value }) => [id.view, value ?? null])) };
    return JSON.stringify(view) === JSON.stringify(remembered ?? {}) ? window.dash_clientside.no_update : view;
  };

  // One parameter's range means nothing for another.
  api.clearRange = (parameter, before) => {
    const kept = window.dash_clientside.no_update;
    return parameter && before && parameter !== before ? ["", "", parameter] : [kept, kept, parameter ?? kept];
  };

  api.pickBus = (click) => {
    const picked = click?.points?.find((point) => point.customdata != null);
    if (picked) set({ view: "bus" }, { value: String(picked.customdata) });
  };

  // A link that asks for a series for one field opens at the importer.
  api.showSeriesCard = (wanted) => {
    if (wanted) document.getElementById("series-card")?.scrollIntoView();
  };

  api.showLink = (id) => {
    const link = `${location.origin}${location.pathname}?link=${id}`;
    return [link, link, true];
  };

  api.play = (clicks) => (clicks % 2 ? [false, "Pause"] : [true, "Play"]);
  api.nextPeriod = (ticks, period, last) => {
    if (ticks) set({ view: "period" }, { value: period >= last ? 1 : period + 1 });
  };

  const openSettings = () => document.querySelector("#settings[open]");
  document.addEventListener("click", ({ target }) => target.closest("#settings") || openSettings()?.removeAttribute("open"));

  document.addEventListener("keydown", (event) => {
    const closesSomething = document.querySelector('[aria-expanded="true"], [aria-modal="true"], #settings[open]');
    if (event.key === "Escape") openSettings()?.querySelector("summary").click();
    if (event.key === "Escape" && closesSomething?.id === "settings") closesSomething.querySelector("summary").focus();
    if (event.key === "Escape" && sessionStorage.presenting && !closesSomething) document.getElementById("present").click();
    if (!(event.ctrlKey || event.metaKey) || event.target.matches("input:not([type=checkbox]), textarea")) return;
    const action = { z: event.shiftKey ? "redo" : "undo", y: "redo", enter: "solve" }[event.key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    document.getElementById(action).click();
  }, true);
})();
