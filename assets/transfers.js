// Files in and out: choosing, dropping and pasting; downloads; figures as SVG and PNG.
(() => {
  const MAX_BYTES = 50 * 2 ** 20;
  const PRINT_SCALE = 3.125; // 300 dots per inch
  const send = (action) => window.troughlab.send(action);

  async function upload(files) {
    document.body.classList.add("reading");
    const isRig = (file) => /\.(toml|troughlab)$/i.test(file.name);
    for (const file of files.sort((a, b) => isRig(b) - isRig(a))) {
      const name = [...file.name].slice(0, 200).join("");
      if (file.size > MAX_BYTES) {
        send({ do: "oversized", name });
        continue;
      }
      const headers = { "Content-Type": "application/octet-stream" };
      const query = new URLSearchParams({ name, language: window.troughlab.state()?.language ?? "en" });
      const { receipt, error } = await fetch(`upload?${query}`, { method: "POST", headers, body: file })
        .then((response) => response.json())
        .catch(() => ({}));
      send(error ? { do: "undelivered", value: error } : { do: "uploaded", name, value: receipt ?? "" });
    }
    document.body.classList.remove("reading");
  }

  async function download(what) {
    while (!window.troughlab.isIdle()) await new Promise((wake) => setTimeout(wake, 50));
    const body = JSON.stringify(window.troughlab.state());
    const response = await fetch(`download/${what}`, { method: "POST", headers: { "Content-Type": "application/json" }, body });
    if (response.headers.get("Content-Type") === "application/json") {
      return send({ do: "undelivered", value: (await response.json()).error });
    }
    const link = document.createElement("a");
    link.download = response.headers.get("Content-Disposition").split('"')[1];
    link.href = URL.createObjectURL(await response.blob());
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  function saveFigure(button) {
    const plot = button.closest("figure").querySelector(".js-plotly-plot");
    const format = button.dataset.save;
    const filename = `troughlab-${plot.closest("[id]").id}`;
    const size = { width: plot.clientWidth, height: plot.clientHeight, scale: format === "png" ? PRINT_SCALE : 1 };
    Plotly.downloadImage(plot, { format, filename, ...size });
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    if (button?.dataset.choose) document.getElementById("chooser").click();
    if (button?.dataset.download) download(button.dataset.download).catch(() => send({ do: "undelivered" }));
    if (button?.dataset.save) saveFigure(button);
  });

  document.addEventListener("change", async ({ target }) => {
    if (target.id !== "chooser") return;
    await upload([...target.files]);
    target.value = ""; // So that the same file can be chosen again.
  });

  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    upload([...event.dataTransfer.files]);
  });

  document.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!text.trim().includes("\n")) return;
    event.preventDefault();
    upload([new File([text], `${new Date().toTimeString().slice(0, 8).replaceAll(":", "-")}.txt`)]);
  });
})();
