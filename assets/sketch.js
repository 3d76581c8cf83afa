// Draws traces on a canvas over a Plotly plot, by that plot's own axes.
// A trace is known by its stamp, `meta`. Those that the plot has already stay there; its others are hidden.
(() => {
  const GHOST_OPACITY = 0.3;
  const SLACK = 0.03;
  const DASHES = { dash: [9, 9], dot: [3, 3] };

  const axesOf = (plot, trace) =>
    ["x", "y"].map((side) => plot._fullLayout[(trace[`${side}axis`] ?? side).replace(side, `${side}axis`)]);
  const kindOf = (trace) => [trace.name, trace.yaxis, trace.mode, (trace.line ?? trace.marker)?.color].join();

  // In pixels, with null for a gap. Areas of a stack stand on `floor`, the values of those before them.
  function pointsOf(trace, [across, up], floor = []) {
    const first = trace.x ? 0 : across.d2l(trace.x0);
    return trace.y.map((y, i) => {
      const x = trace.x ? across.d2l(trace.x[i]) : first + i * trace.dx;
      if (y === null || x === undefined) return null;
      return [across._offset + across.l2p(x), up._offset + up.l2p(y + (floor[i] ?? 0))];
    });
  }

  function follow(pen, points) {
    pen.beginPath();
    points.forEach((point, i) => point && (points[i - 1] ? pen.lineTo(...point) : pen.moveTo(...point)));
  }

  function stroke(pen, points, { color, width, dash }) {
    Object.assign(pen, { strokeStyle: color, lineWidth: width, lineJoin: "bevel" });
    pen.setLineDash(DASHES[dash] ?? []);
    follow(pen, points);
    if (width) pen.stroke();
  }

  function dot(pen, points, { color, size, opacity = 1, symbol = "" }) {
    Object.assign(pen, { fillStyle: color, strokeStyle: color, globalAlpha: pen.globalAlpha * opacity });
    pen.beginPath();
    for (const [x, y] of points.filter(Boolean)) {
      pen.moveTo(x + size / 2, y);
      pen.arc(x, y, size / 2, 0, 2 * Math.PI);
    }
    symbol.endsWith("open") ? pen.stroke() : pen.fill();
  }

  function clipped(pen, [across, up], opacity, draw) {
    pen.save();
    pen.beginPath();
    pen.rect(across._offset, up._offset, across._length, up._length);
    pen.clip();
    pen.globalAlpha = opacity;
    draw();
    pen.restore();
  }

  function penOf(plot) {
    const { width, height } = plot._fullLayout;
    const canvas =
      plot.querySelector(".sketch") ??
      plot.querySelector(".svg-container").appendChild(Object.assign(document.createElement("canvas"), { className: "sketch" }));
    const [wide, high] = [width, height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== wide || canvas.height !== high) {
      Object.assign(canvas, { width: wide, height: high }).style.cssText = `width:${width}px;height:${height}px`;
    }
    const pen = canvas.getContext("2d");
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, width, height);
    return pen;
  }

  function hide(plot, isHidden) {
    for (const group of plot.querySelectorAll(".scatterlayer > .trace")) {
      group.toggleAttribute("data-replaced", isHidden(group.__data__[0].trace));
    }
  }

  function isBeyond(axis, values) {
    const [low, high] = axis.range.map((end) => axis.r2l(end));
    const slack = SLACK * (high - low);
    return values.some((value) => value !== null && (value < low - slack || value > high + slack));
  }

  // Draws `traces`, and faintly the lines of `before` that have changed. Says whether the axes still hold them.
  function draw(plot, traces, before, limits = {}) {
    const pen = penOf(plot);
    const [had, wanted] = [plot.data, traces].map((all) => new Set(all.map((trace) => trace.meta)));
    const switched = new Map(plot.data.map((trace) => [kindOf(trace), trace.visible ?? true]));
    const isShown = (trace) => (switched.get(kindOf(trace)) ?? trace.visible ?? true) === true;
    const hasAxes = (trace) => axesOf(plot, trace).every((axis) => axis?.visible && axis._length);
    const isChanged = (trace) => !(had.has(trace.meta) && wanted.has(trace.meta));
    const restacked = [...plot.data, ...traces].some((trace) => trace.stackgroup && isChanged(trace));
    const isRedrawn = (trace) => isChanged(trace) || Boolean(trace.stackgroup && restacked);
    hide(plot, isRedrawn);

    for (const trace of before.filter((one) => one.line && !wanted.has(one.meta) && isShown(one) && hasAxes(one))) {
      // Hairlines, and the parts of a stack, would only clutter it.
      if (trace.line.width <= 1 && before.length > 1) continue;
      const [axes, line] = [axesOf(plot, trace), { ...trace.line, width: trace.line.width || 2 }];
      clipped(pen, axes, GHOST_OPACITY, () => stroke(pen, pointsOf(trace, axes), line));
    }

    let holds = traces.length > 0 && traces.every(hasAxes);
    const floors = {};
    for (const trace of traces.filter((one) => isRedrawn(one) && isShown(one) && hasAxes(one))) {
      const axes = axesOf(plot, trace);
      const floor = trace.stackgroup ? (floors[trace.yaxis] ?? trace.y.map(() => 0)) : [];
      const points = pointsOf(trace, axes, floor);
      if (trace.stackgroup) floors[trace.yaxis] = trace.y.map((y, i) => y + floor[i]);
      clipped(pen, axes, trace.opacity ?? 1, () => {
        if (trace.fillcolor) {
          const foot = trace.stackgroup ? pointsOf({ ...trace, y: floor }, axes).reverse() : [];
          follow(pen, [...points, ...foot].filter(Boolean));
          pen.fillStyle = trace.fillcolor;
          pen.fill();
        }
        trace.line ? stroke(pen, points, trace.line) : dot(pen, points, trace.marker);
      });
      const [across, up] = axes;
      holds &&= !isBeyond(up, limits[up._name] ?? trace.y);
      holds &&= across.type === "date" || !isBeyond(across, limits[across._name] ?? trace.x);
    }
    return holds;
  }

  function clear(plot) {
    plot.querySelector(".sketch")?.remove();
    hide(plot, () => false);
  }

  window.troughlabSketch = { draw, clear };
})();
