// The what-if sliders. One that is being set is told apart here from one that is being moved.
(() => {
  const api = ((window.dash_clientside ??= {}).pshs ??= {});
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  let knobs = {}; // by name: the parameter and the value that it shows
  let looks = {};
  let page = null;
  let moved = null;

  // Each change costs a pass over the page, so only what differs is set.
  function show(id, props, more) {
    const [key, look] = [JSON.stringify(id), JSON.stringify(props)];
    if (looks[key] !== look || more) set(id, { ...props, ...more });
    looks[key] = look;
  }

  api.setKnobs = (wanted, mount) => {
    if (mount !== page) [knobs, looks, page, moved] = [{}, {}, mount, null];
    if (!wanted) return;
    if (!Object.keys(wanted.knobs).length) Object.keys(knobs).forEach((name) => show({ knob: name }, { disabled: true }));
    for (const [name, knob] of Object.entries(wanted.knobs)) {
      show({ "knob-box": name }, { hidden: !knob });
      if (!knob) continue;
      const { text, value, note, parameter, ...range } = knob;
      const isAhead = moved?.name === name && moved.at > wanted.moved_at; // of the server
      const moves = !isAhead && value !== knobs[name]?.value;
      knobs[name] = { parameter, value: isAhead ? knobs[name].value : value };
      show({ knob: name }, { ...range, disabled: false }, moves && { value });
      show({ "knob-text": name }, { children: text });
      if (note || looks[JSON.stringify({ "knob-note": name })]) show({ "knob-note": name }, { children: note ?? "" });
    }
  };

  api.moveKnob = (values, ids) => {
    ids.forEach(({ knob: name }, position) => {
      const value = values[position];
      if (value == null || !(name in knobs) || value === knobs[name].value) return;
      knobs[name].value = value;
      moved = { name, at: performance.now() };
      set("knob-move", { data: { name: knobs[name].parameter, value, at: moved.at } });
    });
  };
})();
