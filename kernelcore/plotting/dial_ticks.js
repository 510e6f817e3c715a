// Ticks and labels on an axis around a circle. `named` has the places with names, each with its label, and
// `fold` is "day", "week", "year" or, for plain numbers, empty.
const CLOCK_STEPS = {
  day: [1 / 60, 1 / 12, 1 / 4, 1 / 2, 1, 2],
  week: [1 / 96, 1 / 24, 1 / 8, 1 / 4, 1 / 2],
  year: [1, 2, 7, 14],
};

// Such as "23:30", "Mon 06:00" or "25 Dec". 2001 was a common year that began on a Monday.
function onTheClock(place) {
  const minutes = Math.round(place * (fold == "day" ? 60 : 1440));
  const [weekday, day, month, , time] = new Date(Date.UTC(2001, 0, 1, 0, minutes)).toUTCString().split(/,? /);
  if (fold == "year") return `${Number(day)} ${month}`;
  return fold == "day" ? time.slice(0, 5) : `${weekday} ${time.slice(0, 5)}`;
}

// The named places or, once a zoom leaves too few of them, round ones.
function dialTicks(start, end) {
  const inView = named.map(([place]) => place).filter((place) => place >= start && place <= end);
  if (inView.length >= 3 || !(end > start)) return inView;
  const least = (end - start) / 6, power = 10 ** Math.floor(Math.log10(least));
  const steps = CLOCK_STEPS[fold] ?? [1, 2, 5, 10].map((first) => first * power);
  const step = steps.find((size) => size >= least) ?? steps.at(-1), first = Math.ceil(start / step);
  return Array.from({ length: Math.floor(end / step) - first + 1 }, (_, index) => (first + index) * step);
}

function dialLabel(tick, ticks) {
  const names = new Map(named);
  if (ticks.every((each) => names.has(each))) return names.get(tick);
  return fold ? onTheClock(tick) : String(Number(tick.toPrecision(10)));
}
