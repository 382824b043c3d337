// Says when the server does not answer, and afterwards puts the page back in step with it.
(() => {
  const api = ((window.dash_clientside ??= {}).pshs ??= {});
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const RETRY_MS = 2000;
  const NO_ANSWER = "The server does not answer.";
  const NOT_SAVED = "Your last change was not saved.";
  let lost = null; // what to say of a callback that failed

  api.prefix = () => JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;

  api.warn = (message) => {
    const note = { action: "show", id: String(Date.now()), color: "red", message, autoClose: 15000 };
    set("notifications", { sendNotifications: [{ ...note, closeButtonProps: { "aria-label": "Close" } }] });
  };

  function showTrouble(...sentences) {
    const [banner, text] = [document.getElementById("connection"), sentences.filter(Boolean).join(" ")];
    if (banner.textContent !== text) banner.textContent = text;
  }

  const reasonOf = async (refusal) => (refusal instanceof Response ? (await refusal.text()).slice(0, 200) : NO_ANSWER);

  // Tries until it has an answer, or is aborted.
  api.post = async (route, question, signal) => {
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(question), signal };
    while (!signal.aborted) {
      try {
        const response = await fetch(api.prefix() + route, request);
        if (!response.ok) throw response;
        const answer = await response.json();
        showTrouble();
        if (lost !== null) reopen();
        return answer;
      } catch (error) {
        if (signal.aborted) break;
        showTrouble(await reasonOf(error), lost && NOT_SAVED, "Trying again…");
        await new Promise((done) => setTimeout(done, RETRY_MS));
      }
    }
  };

  function reopen() {
    if (lost) api.warn(`${lost} The page now shows what the server has.`);
    lost = null;
    api.forgetBoard();
    set("tab-origin", { data: { tab: api.tabId, left: true, at: Date.now() } });
  }

  // Dash's `callback_resolved` hook. Dash itself shows nothing when a request is refused or lost.
  api.callbackEnded = async (callback, { error }) => {
    if (!error || callback.clientside_function) return;
    const reason = error instanceof Response ? await reasonOf(error.clone()) : "";
    lost = callback.background ? (lost ?? "") : `${reason} ${NOT_SAVED}`.trim();
    showTrouble(reason || NO_ANSWER, lost && NOT_SAVED);
    setTimeout(api.askBoard, RETRY_MS);
  };
})();
