// The page's data, and values as text. Names reach the page only through `element` and `plotlyText`.

const $ = (selector) => document.querySelector(selector);
const data = JSON.parse($("#data").textContent);
const DAY = 86400000;

function element(tag, children = [], properties = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  for (const child of [children].flat()) made.append(child);
  return made;
}

// Plotly reads tags and entities in every label, and fills in %{...} in some.
const plotlyText = (name) => name.replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function shortened(name, most) {
  const letters = [...name];
  return letters.length <= most ? name : `${letters.slice(0, most - 1).join("")}…`;
}

const numberFormat = (options) => new Intl.NumberFormat("en-US", options).format;
const decimals = [0, 1, 2, 3].map((places) => numberFormat({ maximumFractionDigits: places }));
const twoDigits = numberFormat({ maximumSignificantDigits: 2 });

function rounded(value) {
  const size = Math.abs(value);
  return size < 0.1 ? twoDigits(value) : decimals[size >= 1000 ? 0 : 2](value);
}

// Each of the calendar's `changes` has its time from the start, and how far it leaves the clocks ahead of the start's.
const clockAhead = (elapsed) => data.calendar.changes.findLast(([time]) => time <= Math.round(elapsed))?.[1] ?? 0;
const toClock = (time) => data.calendar.start + time * data.calendar.unit + clockAhead(time * data.calendar.unit);

function fromClock(clock) {
  const shown = clock - data.calendar.start;
  return (shown - clockAhead(shown - clockAhead(shown))) / data.calendar.unit;
}

// As in { day: "Mon 1 Mar", year: "2027", time: "06:00" }, to the second.
function dateParts(clock) {
  const date = new Date(Math.round(clock / 1000) * 1000);
  const [weekday, day, month, year, time = ""] = date.toUTCString().split(/,? /);
  return { day: `${weekday} ${Number(day)} ${month}`, year, time: time.replace(/:00$/, "") };
}

function dayText(clock) {
  const { day, year } = dateParts(clock);
  return year === dateParts(data.calendar.start).year ? day : `${day} ${year}`;
}

function momentText(time) {
  if (!data.calendar) return Math.abs(time) < 0.1 ? twoDigits(time) : decimals[3](time);
  return `${dayText(toClock(time))} ${dateParts(toClock(time)).time}`;
}

// A column's `days` are the times that were given as whole days, each with a time within that day.
function cellText(column, value) {
  if (value === null || column.kind === "text") return value ?? "";
  if (column.kind === "time") return dateParts(toClock(value)).time;
  if (column.kind === "day") return dayText(toClock(value));
  const day = column.days?.find(([time]) => time === value);
  return day ? dayText(toClock(day[1])) : column.kind === "moment" ? momentText(value) : rounded(value);
}

function showTooltip(event, title, facts) {
  const tip = $("#tooltip");
  const lines = facts.map((pair) => element("div", pair.map((text) => element("span", text))));
  tip.replaceChildren(element("strong", title), ...lines);
  tip.hidden = false;
  const place = (at, size, room) => `${Math.max(0, at + size + 30 < room ? at + 14 : at - size - 14)}px`;
  tip.style.left = "0";
  tip.style.left = place(event.clientX, tip.offsetWidth, innerWidth);
  tip.style.top = place(event.clientY, tip.offsetHeight, innerHeight);
}

function hideTooltip() {
  $("#tooltip").hidden = true;
}
