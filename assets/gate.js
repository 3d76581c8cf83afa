// Keeps one request in flight. What the user does meanwhile waits in a queue, where slider moves merge.
// The server owns every decision; this file only carries the state to it and applies its reply.
(() => {
  const STORED = "troughlab";
  const POLL_MS = 350;
  const RETRY_MS = 2000;
  let state = null;
  let shown = {};
  let queue = [];
  let flying = null;
  let started = false;
  let wanted = false;
  let count = 0;
  let timer;
  let typing = null;

  function ask() {
    if (!started || flying) return;
    // A drag ends with a full reply.
    if (!queue.length && troughlabDrag.isLaid() && !troughlabDrag.isHeld()) queue.push({ do: "refresh" });
    if (!(wanted || queue.length)) return;
    clearTimeout(timer);
    flying = queue.splice(0, 20);
    wanted = false;
    document.body.dataset.waiting = "true";
    const request = { state, shown, actions: flying, width: innerWidth, language: navigator.language, count: ++count };
    const drawn = troughlabDrag.drawn(flying);
    if (drawn) askDirectly(JSON.stringify({ ...request, drawn }));
    else dash_clientside.set_props("request", { data: JSON.stringify(request) });
  }

  // The same callback, without the two renders that Dash would spend on it.
  async function askDirectly(value) {
    const body = JSON.stringify({
      output: "reply.data",
      outputs: { id: "reply", property: "data" },
      inputs: [{ id: "request", property: "data", value }],
    });
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body };
    const response = await fetch("_dash-update-component", options).catch(() => null);
    const answer = response?.ok && (await response.json().catch(() => failed(true)));
    if (answer) receive(answer.response.reply.data);
  }

  function refresh() {
    wanted = true;
    ask();
  }

  function send(action) {
    const last = queue.at(-1);
    if (action.do === "slide" && last?.do === "slide" && last.name === action.name) queue.pop();
    queue.push(action);
    ask();
  }

  function load() {
    try {
      return JSON.parse(sessionStorage.getItem(STORED) ?? localStorage.getItem(STORED));
    } catch {
      return null;
    }
  }

  function save() {
    try {
      for (const storage of [sessionStorage, localStorage]) storage.setItem(STORED, JSON.stringify(state));
    } catch {
      // Storage is switched off or full. The page works on, and forgets on a reload.
    }
  }

  function openLink() {
    if (location.hash.length < 2) return;
    send({ do: "link", value: location.hash.slice(1, 50000) });
    dropLink();
  }

  // A link left in the address bar would undo later changes on a reload.
  function dropLink() {
    if (location.hash) history.replaceState(null, "", location.pathname);
  }

  function receive(text) {
    if (!started) {
      state = load();
      openLink();
      started = true;
      return refresh();
    }
    if (!text || !flying) return;
    const reply = JSON.parse(text);
    const focused = document.activeElement?.id;
    if (flying.length) dropLink();
    document.body.classList.remove("offline");
    if (reply.overlay) {
      ({ state } = reply);
      troughlabDrag.lay(reply.overlay);
      return reopen();
    }
    ({ state, shown } = reply);
    // A reply is already late, and must not undo what has been typed or slid since.
    delete reply.updates[typing]?.value;
    for (const { name } of queue.filter((action) => action.do === "slide")) {
      for (const control of ["slide", "set"]) delete reply.updates[`${control}-${name}`]?.value;
    }
    troughlabDrag.lift(reply.updates);
    for (const [id, props] of Object.entries(reply.updates)) dash_clientside.set_props(id, props);
    save();
    document.documentElement.lang = state.language;
    if (reply.link) {
      history.replaceState(null, "", `#${reply.link}`);
      navigator.clipboard?.writeText(location.href).catch(() => {});
    }
    if (reply.busy) timer = setTimeout(refresh, POLL_MS);
    // The next request leaves once this reply is on its way to the screen.
    setTimeout(() => {
      if (focused && document.activeElement === document.body) document.getElementById(focused)?.focus();
      reopen();
    });
  }

  function reopen() {
    flying = null;
    document.body.dataset.waiting = "false";
    ask();
  }

  // Dash reports a failed request only to the console, which would leave the gate shut.
  function failed(worthRepeating) {
    document.body.classList.add("offline");
    setTimeout(() => {
      if (worthRepeating) queue = [...(flying ?? []), ...queue];
      flying = null;
      refresh();
    }, RETRY_MS);
  }

  const plainFetch = window.fetch;
  window.fetch = (url, options) => {
    const answer = plainFetch(url, options);
    if (String(url).includes("_dash-update-component")) {
      answer.then((response) => response.ok || failed(response.status > 500), () => failed(true));
    }
    return answer;
  };

  addEventListener("input", ({ target }) => (typing = target.type === "text" ? target.id : null), true);
  for (const done of ["change", "focusout"]) addEventListener(done, () => (typing = null), true);

  let resizing;
  addEventListener("resize", () => {
    clearTimeout(resizing);
    resizing = setTimeout(refresh, 200);
  });
  addEventListener("hashchange", openLink);
  window.dash_clientside = { ...window.dash_clientside, troughlab: { receive } };
  addEventListener("pagehide", () => troughlabDrag.isLaid() && save());
  const isIdle = () => !flying && !queue.length && !troughlabDrag.isLaid();
  window.troughlab = { send, ask, refresh, isIdle, state: () => state };
})();
