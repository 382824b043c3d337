// Files go to and from the server by plain requests, and not through Dash's callbacks.
(() => {
  const api = ((window.dash_clientside ??= {}).pshs ??= {});
  const set = (id, props) => window.dash_clientside.set_props(id, props);

  async function send(box, file) {
    const most = Number(box.dataset.mostBytes);
    if (file.size > most) return api.warn(`${file.name} is larger than the limit of ${(most / 1e6).toPrecision(3)} MB.`);
    box.classList.add("sending");
    try {
      const headers = { "Content-Type": "application/octet-stream" };
      const response = await fetch(`${api.prefix()}api/uploads`, { method: "POST", headers, body: file });
      if (!response.ok) return api.warn(`${file.name} was not accepted. ${(await response.text()).slice(0, 200)}`);
      set("upload", { data: { ...(await response.json()), kind: box.dataset.upload, name: file.name, at: Date.now() } });
    } catch {
      api.warn(`${file.name} could not be sent. Please try again.`);
    } finally {
      box.classList.remove("sending");
    }
  }

  for (const kind of ["change", "drop"]) {
    const takeFile = (event) => {
      const box = event.target.closest?.("[data-upload]");
      const files = (event.dataTransfer ?? event.target).files;
      if (!box || !files?.length) return;
      event.preventDefault();
      event.stopPropagation();
      if (files.length > 1) return api.warn("Drop one file at a time.");
      // Cleared, so that the same file can be chosen again once it is corrected.
      send(box, files[0]).then(() => (box.querySelector("input").value = ""));
    };
    document.addEventListener(kind, takeFile, true);
  }

  api.saveFile = (run) => {
    if (run) Object.assign(document.createElement("a"), { href: `${api.prefix()}api/files/${run}`, download: "" }).click();
  };
})();
