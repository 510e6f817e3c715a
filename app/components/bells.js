const STEP = 0.1; // points snap to this, so that two can be made to tie
const SAMPLES = 400;
const DOT = 13; // a point's radius, in pixels
const STACKING_MS = 700;
const MOVES = { ArrowLeft: -STEP, ArrowDown: -STEP, ArrowRight: STEP, ArrowUp: STEP, PageDown: -1, PageUp: 1 };

const bell = (distance, h) => Math.exp(-0.5 * (distance / h) ** 2) / (h * Math.sqrt(2 * Math.PI));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const twoDigits = (value) => String(Number(value.toPrecision(2)));

function shape(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

export function render({ model }) {
  const root = document.createElement("div");
  root.className = "content bells";
  root.innerHTML = `<div class="tools"><span class="readout"></span>
    <button type="button" class="chip">Add a point</button><button type="button" class="chip"></button></div>
    <div class="paper"><svg role="group" aria-label="Points, their bells and the curve"><g></g><g></g><g></g></svg></div>`;
  const [readout, add, remove] = root.querySelector(".tools").children;
  const svg = root.querySelector("svg");
  const [picture, probeLayer, handles] = svg.children;
  const [low, high] = model.span;
  let points = [...model.points];
  let selected = null;
  let dragged = null;
  let probe = null; // the position at which the shares are shown
  let stacked = Number(model.summed); // from 0 to 1 while the bells rise
  let frame;

  // One request is in flight at a time, so that a slow server never builds a backlog.
  let waiting = false;
  let unsent = false;
  function send() {
    unsent = waiting;
    if (!waiting) model.send_msg([...points]);
    waiting = true;
  }

  const without = (index) => points.filter((_, i) => i !== index);
  const heldOut = () => Math.min(model.held_out, points.length) - 1;
  const sharesAt = (x) => {
    const count = points.length - (heldOut() >= 0);
    return points.map((point, i) => (i === heldOut() ? 0 : bell(x - point, model.h) / count));
  };
  const snapped = (x) => Number(Math.min(Math.max(Math.round(x / STEP) * STEP, low), high).toFixed(1));

  function measure(tallest) {
    const { width, height } = svg.getBoundingClientRect();
    const left = width < 500 ? 44 : 84;
    const base = height - 2 * DOT - 30;
    let top = 0.3;
    while (top < 1.08 * tallest) top *= 1.5;
    const pixelsPerUnit = (width - left - 16) / (high - low);
    return {
      left, base, top, right: width - 16,
      x: (position) => left + (position - low) * pixelsPerUnit,
      y: (value) => base - (value / top) * (base - 8),
      position: (event) => low + (event.clientX - svg.getBoundingClientRect().left - left) / pixelsPerUnit,
    };
  }

  function axes() {
    const { x, y, left, right, base, top } = frame;
    const rough = top / 4;
    const decade = 10 ** Math.floor(Math.log10(rough));
    const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough);
    const parts = [];
    for (let value = 0; value <= top; value += step) {
      parts.push(shape("line", { class: value ? "grid" : "axis", x1: left, x2: right, y1: y(value), y2: y(value) }));
      parts.push(shape("text", { class: "tick end", x: left - 8, y: y(value) + 4 }, twoDigits(value)));
    }
    for (let position = low; position <= high; position++) {
      parts.push(shape("text", { class: "tick", x: x(position), y: base + 2 * DOT + 24 }, position));
    }
    if (left > 50) parts.push(shape("text", { transform: `translate(30 ${base / 2}) rotate(-90)` }, "density"));
    return parts;
  }

  // Each point that has been left out so far keeps a stem, as high as the other points' density there.
  function stems() {
    return points.slice(0, heldOut() + 1).flatMap((point, i) => {
      const height = sum(without(i).map((other) => bell(point - other, model.h))) / (points.length - 1);
      const [x, y] = [frame.x(point), Math.max(frame.y(height), 24)];
      const kind = i === heldOut() ? "stem" : "stem past";
      const parts = [shape("line", { class: kind, x1: x, x2: x, y1: frame.base, y2: y }), shape("circle", { class: kind, cx: x, cy: y, r: 4 })];
      return i === heldOut() ? [...parts, shape("text", { class: "label height", x, y: y - 10 }, height.toFixed(3))] : parts;
    });
  }

  function draw() {
    const grid = Array.from({ length: SAMPLES + 1 }, (_, i) => low + ((high - low) * i) / SAMPLES);
    const shares = grid.map(sharesAt);
    const totals = shares.map(sum);
    frame = measure(Math.max(...totals));
    if (frame.base < 20) return; // it has not been laid out yet
    const line = (heights) => heights.map((value, k) => `${frame.x(grid[k]).toFixed(1)},${frame.y(value).toFixed(2)}`);
    const parts = axes();
    const inOrder = [...points.keys()].filter((i) => i !== heldOut()).sort((a, b) => points[a] - points[b]);
    let lowerEdge = grid.map(() => 0);
    inOrder.forEach((i, rank) => {
      const upperEdge = lowerEdge.map((value, k) => value + shares[k][i]);
      const kind = `bell${rank % 2 ? " dark" : ""}${i === selected ? " selected" : ""}`;
      parts.push(shape("polygon", { class: kind, points: [...line(upperEdge), ...line(lowerEdge).reverse()].join(" ") }));
      lowerEdge = lowerEdge.map((value, k) => value + stacked * shares[k][i]);
    });
    if (model.summed) {
      const curve = shape("polyline", { class: "curve", points: line(totals).join(" "), opacity: stacked });
      curve.dataset.top = frame.top;
      parts.push(curve, ...stems());
    }
    picture.replaceChildren(...parts);
    drawHandles();
    drawShares();
  }

  // Handles are kept from one drawing to the next, so that one in use keeps the focus.
  function drawHandles() {
    while (handles.children.length > points.length) handles.lastChild.remove();
    while (handles.children.length < points.length) handles.append(newHandle(handles.children.length));
    points.forEach((point, i) => {
      const handle = handles.children[i];
      const overlapping = points.slice(0, i).filter((other) => Math.abs(frame.x(other) - frame.x(point)) < DOT).length;
      handle.setAttribute("transform", `translate(${frame.x(point)} ${frame.base + DOT + 4 - 1.6 * DOT * overlapping})`);
      handle.setAttribute("class", `point${i === heldOut() ? " out" : ""}${model.movable ? " movable" : ""}`);
      handle.setAttribute("aria-valuenow", point);
      handle.setAttribute("aria-readonly", !model.movable);
    });
    add.hidden = remove.hidden = !model.movable;
    add.disabled = points.length >= model.sizes[1];
    remove.disabled = points.length <= model.sizes[0];
    remove.textContent = `Remove point ${(selected ?? points.length - 1) + 1}`;
  }

  function drawShares() {
    probeLayer.replaceChildren();
    const shares = probe === null || !model.summed ? [] : sharesAt(probe);
    const total = sum(shares);
    readout.textContent = model.summed ? "Point at the curve to see each bell's share of it." : "";
    if (total < 1e-4) return;
    const x = frame.x(probe);
    probeLayer.append(shape("line", { class: "probe", x1: x, x2: x, y1: frame.base, y2: frame.y(total) }));
    probeLayer.append(shape("circle", { class: "probe", cx: x, cy: frame.y(total), r: 4 }));
    const listed = [...shares.keys()].filter((i) => shares[i] >= 0.005 * total).sort((a, b) => shares[b] - shares[a]);
    const words = listed.map((i) => `${Math.round((100 * shares[i]) / total)}% from point ${i + 1}`);
    readout.textContent = `Height ${twoDigits(total)} at ${probe.toFixed(1)}: ${words.slice(0, 4).join(", ")}${words.length > 4 ? ", …" : ""}`;
  }

  function change(newPoints, newSelected) {
    const [fewest, most] = model.sizes;
    if (!model.movable || newPoints.length < fewest || newPoints.length > most) return;
    const isNew = String(newPoints) !== String(points);
    [points, selected] = [newPoints, newSelected];
    draw();
    if (isNew) send();
  }

  function moveTo(index, position) {
    probe = model.movable ? snapped(position) : probe;
    change(points.map((point, i) => (i === index ? snapped(position) : point)), index);
  }

  function newHandle(index) {
    const handle = shape("g", {
      tabindex: 0, role: "slider", "aria-label": `Point ${index + 1}`, "aria-valuemin": low, "aria-valuemax": high,
    });
    handle.append(shape("circle", { r: DOT }), shape("text", { y: 5 }, index + 1));
    handle.onpointerdown = (event) => {
      handle.setPointerCapture(event.pointerId);
      dragged = index;
    };
    handle.onpointermove = (event) => dragged === index && moveTo(index, frame.position(event));
    handle.onlostpointercapture = () => (dragged = null);
    handle.onfocus = () => {
      [selected, probe] = [index, points[index]];
      draw();
    };
    handle.onkeydown = (event) => {
      if (event.key in MOVES) moveTo(index, points[index] + MOVES[event.key]);
      else if (event.key === "Delete" || event.key === "Backspace") removePoint(index);
      else return;
      event.preventDefault();
    };
    return handle;
  }

  function removePoint(index) {
    change(without(index), null);
    handles.children[Math.min(index, points.length - 1)].focus();
  }

  // A new point goes into the middle of the widest gap, where it is easy to see.
  add.onclick = () => {
    const edges = [low, ...[...points].sort((a, b) => a - b), high];
    const gaps = edges.slice(1).map((edge, i) => edge - edges[i]);
    const widest = gaps.indexOf(Math.max(...gaps));
    change([...points, snapped(edges[widest] + gaps[widest] / 2)], points.length);
  };
  remove.onclick = () => change(without(selected ?? points.length - 1), null);
  svg.ondblclick = (event) => {
    const index = [...handles.children].indexOf(event.target.closest(".point"));
    if (index >= 0) removePoint(index);
    else change([...points, snapped(frame.position(event))], points.length);
  };
  svg.onpointermove = svg.onpointerdown = (event) => {
    if (dragged !== null || !frame) return;
    probe = Math.min(Math.max(frame.position(event), low), high);
    drawShares();
  };
  // A finger that holds a point must not scroll the page, even if it sets off up or down.
  svg.addEventListener("touchmove", (event) => {
    if (dragged !== null && model.movable && event.cancelable) event.preventDefault();
  }, { passive: false });
  svg.onpointerleave = (event) => {
    if (event.pointerType === "touch") return; // a finger leaves as soon as it is lifted
    probe = null;
    drawShares();
  };

  function takeServerPoints() {
    if (waiting || dragged !== null) return;
    if (String(points) !== String(model.points)) [selected, probe] = [null, null];
    points = [...model.points];
    draw();
  }

  function stackBells() {
    const began = performance.now();
    const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const rise = () => {
      stacked = !model.summed ? 0 : reducedMotion ? 1 : Math.min((performance.now() - began) / STACKING_MS, 1);
      draw();
      if (model.summed && stacked < 1) requestAnimationFrame(rise);
    };
    rise();
  }

  function colour() {
    for (const [name, value] of Object.entries(model.colours)) root.style.setProperty(`--${name}`, value);
  }

  model.on("msg:custom", () => {
    waiting = false;
    if (unsent) send();
  });
  model.on("points", takeServerPoints);
  model.on("summed", stackBells);
  model.on("colours", colour);
  model.on(["h", "held_out", "movable"], draw);
  new ResizeObserver(draw).observe(root.querySelector(".paper"));
  colour();
  return root;
}
