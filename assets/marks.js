// While a marking tool is chosen, a press on the day's plot marks a time, and a drag marks hours, in place of zooming.
(() => {
  const MINUTE_MS = 60000;
  const tool = () => document.querySelector("[data-marking]")?.dataset.marking;

  // Plotly reads a date without a zone as UTC, so the rig's clock is UTC's here.
  function clock(plot, box, x) {
    const [first, last] = plot.layout.xaxis.range.map((date) => {
      const [day, time = "00:00"] = String(date).split(/[ T]/);
      return Date.parse(`${day}T${time.length > 2 ? time : `${time}:00`}Z`);
    });
    const ms = first + ((x - box.left) / box.width) * (last - first);
    return new Date(Math.round(ms / MINUTE_MS) * MINUTE_MS).toISOString().slice(11, 16);
  }

  function press(event) {
    const name = tool();
    const area = event.target.closest?.("#day-chart .nsewdrag");
    if (!name || !area) return;
    event.stopPropagation();
    event.preventDefault();
    if (event.type !== "pointerdown") return;
    const plot = area.closest(".js-plotly-plot");
    const box = area.getBoundingClientRect();
    const within = ({ clientX }) => Math.min(Math.max(clientX, box.left), box.right);
    const from = within(event);
    const ends = (moved) => [from, within(moved)].sort((a, b) => a - b);
    const band = document.body.appendChild(Object.assign(document.createElement("div"), { className: "marking" }));
    const done = new AbortController();
    const on = (type, listener) => addEventListener(type, listener, { signal: done.signal });
    done.signal.onabort = () => band.remove();
    on("pointercancel", () => done.abort());
    on("pointermove", (moved) => {
      const [left, right] = name === "shaded" ? ends(moved) : [within(moved), within(moved) + 2];
      band.style.cssText = `left:${left}px;width:${right - left}px;top:${box.top}px;height:${box.height}px`;
    });
    on("pointerup", (lifted) => {
      done.abort();
      const [left, right] = ends(lifted);
      if (name === "shaded" && right - left < 3) return;
      const times = name === "shaded" ? [left, right] : [within(lifted)];
      window.troughlab.send({ do: "mark", name, value: times.map((x) => clock(plot, box, x)).join("-") });
    });
  }

  for (const type of ["pointerdown", "mousedown", "touchstart"]) {
    document.addEventListener(type, press, { capture: true, passive: false });
  }
})();
