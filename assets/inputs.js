// Turns what the user does to a control into an action. Fields are named "verb:name"; buttons carry data-do.
(() => {
  const send = (action) => window.troughlab.send(action);

  function fromField(field) {
    const [verb, ...name] = field.name.split(":");
    const value = field.type === "checkbox" ? String(field.checked) : field.value.replace(/^∅$/, "");
    send({ do: verb, name: name.join(":"), value: value.slice(0, 300) });
  }

  // React does not hear of a held slider's moves, as each would have Dash render again.
  function slid(event) {
    const { target } = event;
    if (target.type !== "range") return;
    const isHeld = troughlabDrag.takes(target);
    if (isHeld) event.stopPropagation();
    if (event.type !== "input") return;
    const typed = document.documentElement.lang === "fr" ? target.value.replace(".", ",") : target.value;
    const box = target.id.replace("slide-", "set-");
    fromField(target);
    if (isHeld) document.getElementById(box).value = typed;
    else dash_clientside.set_props(box, { value: typed });
  }
  for (const type of ["input", "change"]) document.addEventListener(type, slid, true);

  // Captured, so that a field is read before React puts its own value back.
  document.addEventListener(
    "change",
    ({ target }) => {
      if (target.name?.includes(":") && !["range", "checkbox"].includes(target.type)) fromField(target);
    },
    true,
  );
  document.addEventListener("click", ({ target }) => target.type === "checkbox" && fromField(target), true);

  document.addEventListener("click", ({ target }) => {
    const data = target.closest("[data-do]")?.dataset;
    if (data) send({ do: data.do, name: data.name, value: data.value });
    const handle = target.closest("#handle");
    if (handle) handle.ariaExpanded = String(handle.ariaExpanded !== "true");
    const menu = document.querySelector(":is(.menu, #why)[open]");
    if (menu && !menu.firstElementChild.contains(target) && !target.closest(".menu .field")) menu.open = false;
  });

  document.addEventListener(
    "toggle",
    ({ target }) => {
      const [name, value] = [target.dataset.form, String(target.open)];
      if (name && (window.troughlab.state().forms[name] !== value || !window.troughlab.isIdle())) {
        send({ do: "form", name, value });
      }
    },
    true,
  );

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") document.querySelector(":is(.menu, #why)[open]")?.removeAttribute("open");
    if (event.target.getAttribute?.("role") !== "tab") return;
    const tabs = [...event.target.parentElement.children];
    const here = tabs.indexOf(event.target);
    const there = { ArrowLeft: here - 1, ArrowRight: (here + 1) % tabs.length, Home: 0, End: -1 }[event.key];
    if (there === undefined) return;
    event.preventDefault();
    tabs.at(there).focus();
    tabs.at(there).click();
  });

  // Plotly's events do not bubble, so a plot that takes clicks gets its listener when it is first pressed.
  document.addEventListener("pointerdown", ({ target }) => {
    const figure = target.closest?.("[data-sends]:not([data-sends=''])");
    const plot = figure?.querySelector(".js-plotly-plot");
    if (!plot?.on || plot.sendsClicks) return;
    plot.sendsClicks = true;
    plot.on("plotly_click", ({ points: [point] }) => {
      const [verb, name] = figure.dataset.sends.split(":");
      send({ do: verb, name, value: JSON.stringify([point.x, point.y]) });
    });
  });
})();
