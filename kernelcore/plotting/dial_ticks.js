// Ticks and labels on an axis of circular data. `named` holds [position, label] pairs, and `fold` is "day",
// "week", "year" or, for plain numbers, empty. The steps below are in hours for a day, and otherwise in days.
const CLOCK_STEPS = {
  day: [1 / 60, 1 / 12, 1 / 4, 1 / 2, 1, 2],
  week: [1 / 96, 1 / 24, 1 / 8, 1 / 4, 1 / 2],
  year: [1, 2, 7, 14],
};

// Such as "23:30", "Mon 06:00" or "25 Dec". 2001 was a common year that began on a Monday.
function clockLabel(position) {
  const minutes = Math.round(position * (fold == "day" ? 60 : 1440));
  const [weekday, day, month, , time] = new Date(Date.UTC(2001, 0, 1, 0, minutes)).toUTCString().split(/,? /);
  if (fold == "year") return `${Number(day)} ${month}`;
  return fold == "day" ? time.slice(0, 5) : `${weekday} ${time.slice(0, 5)}`;
}

// The named ticks or, once a zoom leaves fewer than three in view, multiples of a round step.
function dialTicks(start, end) {
  const inView = named.map(([position]) => position).filter((position) => position >= start && position <= end);
  if (inView.length >= 3 || !(end > start)) return inView;
  const least = (end - start) / 6, power = 10 ** Math.floor(Math.log10(least));
  const steps = CLOCK_STEPS[fold] ?? [1, 2, 5, 10].map((first) => first * power);
  const step = steps.find((size) => size >= least) ?? steps.at(-1), first = Math.ceil(start / step);
  return Array.from({ length: Math.floor(end / step) - first + 1 }, (_, index) => (first + index) * step);
}

function dialLabel(tick, ticks) {
  const names = new Map(named);
  if (ticks.every((each) => names.has(each))) return names.get(tick);
  return fold ? clockLabel(tick) : String(Number(tick.toPrecision(10)));
}
