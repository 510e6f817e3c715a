// The library has worked out every curve and sentence. This only looks them up, and interpolates curves.
"use strict";
const { stops, curves, best, zero, drawnTop, tops } = JSON.parse(document.getElementById("numbers").textContent);
const find = (selector) => document.querySelector(selector);
const slider = find("#h");

function decoded([unit, differences]) {
  let total = 0;
  return differences.map((difference) => unit * (total += difference));
}
for (const curve of curves) Object.assign(curve, { x: decoded(curve.x), y: decoded(curve.y) });

// The height of a curve at x, which lies between its vertex `next` and the one before.
function heightAt({ x, y }, next, at) {
  if (next === 0 || next === x.length) return y[Math.min(next, x.length - 1)];
  const width = x[next] - x[next - 1];
  return width ? y[next - 1] + ((y[next] - y[next - 1]) * (at - x[next - 1])) / width : y[next];
}

// The stored curves on either side of a stop, interpolated in log h at the vertices of both.
function curveAt(index) {
  const after = curves.findIndex((curve) => curve.stop >= index);
  const b = curves[after];
  const a = b.stop === index ? b : curves[after - 1];
  const weight = a === b ? 0 : Math.log(stops[index].h / stops[a.stop].h) / Math.log(stops[b.stop].h / stops[a.stop].h);
  const points = [];
  for (let i = 0, j = 0; i < a.x.length || j < b.x.length; ) {
    const x = Math.min(a.x[i] ?? Infinity, b.x[j] ?? Infinity);
    const first = a.x[i] === x ? a.y[i++] : heightAt(a, i, x);
    const second = b.x[j] === x ? b.y[j++] : heightAt(b, j, x);
    points.push(`${x.toFixed(6)},${(zero - first - weight * (second - first)).toFixed(2)}`);
  }
  return `M${points.join(" ")}`;
}

// Show every label, or every second one and so on, as many as have room.
function thinTicks(axis) {
  const labels = [...axis.children];
  const boxes = labels.map((label) => label.getBoundingClientRect());
  const collide = (a, b) => a.left < b.right + 6 && b.left < a.right + 6 && a.top < b.bottom && b.top < a.bottom;
  let stride = 1;
  while (boxes.some((box, i) => i % stride === 0 && i >= stride && collide(box, boxes[i - stride]))) stride++;
  labels.forEach((label, i) => {
    label.style.visibility = i % stride || boxes[i].right > document.documentElement.clientWidth ? "hidden" : "";
  });
}

function show() {
  const index = slider.valueAsNumber;
  const stop = stops[index];
  const [tone, ...words] = stop.sentence;
  slider.setAttribute("aria-valuetext", `${stop.shown}, ${stop.verdict}`);
  find("#shown").textContent = stop.shown;
  find("#verdict").className = `verdict ${tone}`;
  words.forEach((text, i) => (find("#verdict").children[i].textContent = text));
  find("#estimates .moving").setAttribute("d", curveAt(index));
  find("#criteria .moving").setAttribute("d", stop.line);
  find("#periodogram .moving").setAttribute("d", stop.filter);
  const factor = drawnTop / stop.top;
  find("#estimates g").setAttribute("transform", `matrix(1 0 0 ${factor} 0 ${zero * (1 - factor)})`);
  [...find("#estimates .sides").children].forEach((axis, i) => axis.classList.toggle("unused", tops[i] !== stop.top));
}

slider.addEventListener("input", show);
find("#best").addEventListener("click", () => {
  slider.value = best;
  show();
});
show();
const resizing = new ResizeObserver((changes) => changes.forEach((change) => thinTicks(change.target)));
document.querySelectorAll(".ticks").forEach((axis) => resizing.observe(axis));
