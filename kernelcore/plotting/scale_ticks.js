// Ticks and labels in the data's own units, on an axis that is drawn on a log or an asinh scale.
// `scale` has the scale's name, and an asinh's centre and width.
const isLog = scale.name == "log";
const forward = (x) => (isLog ? Math.log(x) : Math.asinh((x - scale.centre) / scale.width));
const inverse = (y) => (isLog ? Math.exp(y) : scale.centre + scale.width * Math.sinh(y));

// The number with the fewest digits from low to high. One that starts with 1, 5 or 2 is preferred.
function roundest(low, high) {
  if (low <= 0 && high >= 0) return 0;
  if (high < 0) return -roundest(-high, -low);
  const top = Math.floor(Math.log10(high));
  for (const first of [1, 5, 2]) {
    const value = first * 10 ** top;
    if (value >= low && value <= high) return value;
  }
  for (let power = top; power > top - 15; power--) {
    for (const step of [5 * 10 ** power, 10 ** power]) {
      const value = Math.round((low + high) / 2 / step) * step;
      if (value >= low && value <= high) return value;
    }
  }
  return low;
}

// Whether a tick has more digits than the spacing calls for, as 750 has between 100 and 10,000.
function isTooPrecise(value, spacing) {
  const [digits, power] = Math.abs(value).toExponential(10).replace(/\.?0*e/, "e").split("e");
  if (digits == "0" || digits == "1") return false;
  const lastPlace = 10 ** (Number(power) - digits.replace(".", "").length + 1);
  return lastPlace * (digits.endsWith("5") ? 5 : 1) < 0.3 * spacing;
}

// Put a tick at the roundest number in view, then recurse on each side, keeping ticks `minGap` apart.
function ticksBetween(start, end, minGap = (end - start) / 12) {
  if (!(start < end && minGap > 0)) return [];
  const value = roundest(inverse(start), inverse(end));
  const tick = forward(value);
  if (!(tick >= start - minGap && tick <= end + minGap)) return [];
  if (isTooPrecise(value, inverse(tick + minGap / 2) - inverse(tick - minGap / 2))) return [];
  const before = ticksBetween(start, Math.min(tick, end - minGap / 2) - minGap, minGap);
  return [...before, tick, ...ticksBetween(Math.max(tick, start + minGap / 2) + minGap, end, minGap)];
}

function tickLabel(tick) {
  const original = inverse(tick);
  // The round trip through the scale leaves an error in the last digits, so zero does not come back as 0.
  const value = !isLog && Math.abs(original) < 1e-9 * scale.width ? 0 : Number(original.toPrecision(11));
  const size = Math.abs(value);
  if (size && (size < 1e-4 || size >= 1e9)) return value.toExponential();
  const mayBeAYear = !isLog && scale.centre > 1000 && scale.centre < 2200 && size < 1e4;
  return value.toLocaleString("en-US", { maximumFractionDigits: 20, useGrouping: !mayBeAYear });
}
