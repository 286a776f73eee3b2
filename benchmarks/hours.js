// Reads places and days as JSON on standard input, and prints what opening_hours.js makes of them.
const OpeningHours = require("opening_hours");

// Spans of minutes as [start, end, unknown], a list for each day; null if the text is refused.
function spans(text, place, days) {
  try {
    const hours = new OpeningHours(text, place);
    return days.map((day) => {
      const start = new Date(`${day}T00:00`);
      const end = new Date(start.getFullYear(), start.getMonth(), start.getDate() + 1);
      const minute = (at) => (at >= end ? 1440 : at.getHours() * 60 + at.getMinutes());
      return hours.getOpenIntervals(start, end).map(([a, b, unknown]) => [minute(a), minute(b), unknown]);
    });
  } catch {
    return null;
  }
}

const { texts, place, days } = JSON.parse(require("fs").readFileSync(0, "utf8"));
console.error = console.warn = () => {};
process.stdout.write(JSON.stringify(texts.map((text) => spans(text, place, days))));
