// While a slider is held, light replies (components/server/drag.py) are laid over the page, past Dash and Plotly.
// All of that is taken off before a full reply is applied, so React finds the page as it left it.
(() => {
  const KEYS = /^(Arrow|Page|Home$|End$)/;
  const KEY_REST_MS = 700;
  const PAUSE_MS = 400;
  const byId = (id) => document.getElementById(id);
  const plotOf = (id) => byId(id)?.querySelector(".js-plotly-plot");
  let slider = null;
  let hasMoved = false;
  let isLaid = false;
  let resting, pausing;
  let headline = new Map();
  let known = new Map();
  const ghosts = new Map();
  const sketches = new Map();
  const regions = new Map();
  let properties = [];

  function hold(target) {
    clearTimeout(resting);
    if (slider === target) return;
    release();
    slider = target;
    headline = new Map([...document.querySelectorAll("#tiles [id^=figure-]")].map(({ id }) => [id, tileOf(id)]));
  }

  function release() {
    if (!slider) return;
    for (const timer of [resting, pausing]) clearTimeout(timer);
    if (hasMoved) tellDash();
    [slider, hasMoved] = [null, false];
    ghosts.clear();
    for (const id of sketches.keys()) paint(id);
    showChanges();
    window.troughlab.ask();
  }

  const controls = () => [slider.id, slider.id.replace("slide-", "set-")];

  function tellDash() {
    for (const id of controls()) if (byId(id)) dash_clientside.set_props(id, { value: byId(id).value });
  }

  function tileOf(id) {
    return ["figure", "unit", "label"].map((part) => byId(id.replace("figure", part))?.textContent ?? "");
  }

  // The difference of the two figures as they are written, or the earlier one if they cannot be subtracted.
  function changeOf([was, wasUnit, wasLabel], [now, unit, label]) {
    if (label !== wasLabel || (was === now && unit === wasUnit)) return "";
    const isFrench = document.documentElement.lang === "fr";
    const digits = [was, now].map((text) => text.replace(isFrench ? /\s/g : /[\s,]/g, "").replace(",", ".").replace("−", "-"));
    if (unit !== wasUnit || !digits.every((text) => /^-?\d+(\.\d+)?$/.test(text))) return `← ${was} ${wasUnit}`.trim();
    const decimals = Math.min(...digits.map((text) => text.split(".")[1]?.length ?? 0));
    const size = Math.abs(digits[1] - digits[0]).toFixed(decimals);
    return (digits[1] - digits[0] > 0 ? "+" : "−") + (isFrench ? size.replace(".", ",") : size);
  }

  function showChanges() {
    for (const [id, before] of headline) {
      const change = slider ? changeOf(before, tileOf(id)) : "";
      const figure = byId(id)?.parentElement;
      if (!change) figure?.removeAttribute("data-change");
      else if (figure) figure.dataset.change = change;
    }
  }

  function regionOf(element) {
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    const nodes = [];
    while (walker.nextNode()) if (walker.currentNode.data) nodes.push(walker.currentNode);
    const spare = nodes.length || element.children.length || !element.matches("span, dd, p") ? null : new Text();
    if (spare) nodes.push(element.appendChild(spare));
    return { element, nodes, spare, own: nodes.map((node) => node.data) };
  }

  // A region whose new texts do not fit its old frame is faded, as out of date.
  function write({ element, nodes }, texts) {
    const fits = texts.length === nodes.length || (!texts.length && !element.children.length);
    element.toggleAttribute("data-outdated", !fits);
    if (fits) nodes.forEach((node, i) => node.data !== (texts[i] ?? "") && (node.data = texts[i] ?? ""));
  }

  function layTexts(texts) {
    for (const [id, region] of regions) {
      if (id in texts) continue;
      write(region, region.own);
      region.spare?.remove();
      regions.delete(id);
    }
    for (const id of Object.keys(texts).filter(byId)) {
      if (!regions.has(id)) regions.set(id, regionOf(byId(id)));
      write(regions.get(id), texts[id]);
    }
  }

  function layProperties(props) {
    for (const [element, name, own] of properties) element[name] = own;
    properties = [];
    for (const id of Object.keys(props).filter(byId)) {
      for (const [name, value] of Object.entries(props[id])) {
        if (name === "value" && (!slider || controls().includes(id))) continue;
        if (byId(id)[name] === value) continue;
        properties.push([byId(id), name, byId(id)[name]]);
        byId(id)[name] = value ?? "";
      }
    }
  }

  // Whether the plot's axes hold what is drawn.
  function paint(id) {
    const [plot, sketch] = [plotOf(id), sketches.get(id)];
    if (!plot?.data) return true;
    if (!plot.followsDrags) {
      plot.followsDrags = true;
      plot.on("plotly_afterplot", () => {
        if (!isLaid) sketches.delete(id);
        paint(id);
      });
    }
    if (sketch || ghosts.has(id)) {
      return troughlabSketch.draw(plot, sketch?.traces ?? plot.data, ghosts.get(id) ?? [], sketch?.limits);
    }
    troughlabSketch.clear(plot);
    return true;
  }

  function lay({ plots, texts, props }) {
    isLaid = true;
    layTexts(texts);
    layProperties(props);
    showChanges();
    let holds = true;
    for (const id of new Set([...sketches.keys(), ...Object.keys(plots)])) {
      if (slider && !ghosts.has(id)) ghosts.set(id, sketches.get(id)?.traces ?? plotOf(id)?.data ?? []);
      if (id in plots) sketches.set(id, { ...plots[id], traces: plots[id].traces.map((one) => known.get(one) ?? one) });
      else sketches.delete(id);
      holds = paint(id) && holds;
    }
    // Axes stay while the slider moves. If a curve has left them, they follow at the first pause.
    clearTimeout(pausing);
    if (!holds && slider) pausing = setTimeout(window.troughlab.refresh, PAUSE_MS);
  }

  // Before a full reply. A sketch stays until Plotly has drawn the figure that replaces it.
  function lift(updates) {
    isLaid = false;
    layTexts({});
    layProperties({});
    for (const id of [...sketches.keys()]) {
      if (updates[id]?.figure && plotOf(id)) sketches.set(id, { traces: updates[id].figure.data });
      else if (sketches.delete(id)) paint(id);
    }
    if (!slider || !hasMoved) return;
    for (const id of controls()) for (const name of ["value", "min", "max", "step"]) delete updates[id]?.[name];
    tellDash();
    setTimeout(showChanges);
  }

  // The stamps of the traces that need not be sent, if the actions are all moves of the held slider.
  function drawn(actions) {
    clearTimeout(pausing);
    if (!slider || !actions.length || actions.some((one) => `${one.do}:${one.name}` !== slider.name)) return null;
    const traces = [...document.querySelectorAll("#panel .js-plotly-plot")].flatMap((plot) => plot.data ?? []);
    known = new Map(traces.filter((trace) => trace.meta).map((trace) => [trace.meta, trace]));
    return [...known.keys()];
  }

  const on = (type, listener) => addEventListener(type, listener, { capture: true, passive: true });
  on("pointerdown", ({ target }) => (target.type === "range" && !target.disabled ? hold(target) : release()));
  on("keydown", ({ target, key }) => target.type === "range" && KEYS.test(key) && hold(target));
  on("keyup", ({ key }) => {
    if (!slider || !KEYS.test(key)) return;
    clearTimeout(resting);
    resting = setTimeout(release, KEY_REST_MS);
  });
  // A finger's pointer is cancelled when the browser takes the gesture, but its touch goes on.
  on("pointercancel", ({ pointerType }) => pointerType === "touch" || release());
  for (const type of ["pointerup", "touchend", "touchcancel"]) on(type, release);
  on("blur", ({ target }) => (target === slider || target === window) && release());

  window.troughlabDrag = {
    lay,
    lift,
    drawn,
    takes: (target) => target === slider && (hasMoved = true),
    isHeld: () => slider !== null,
    isLaid: () => isLaid,
  };
})();
