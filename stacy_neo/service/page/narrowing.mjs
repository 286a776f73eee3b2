// The two texts that narrow a stop down: its filter, and its part of the way.

const RANGE = /^(?:(\d+(?:\.\d+)?)km)?\.\.(?:(\d+(?:\.\d+)?)km)?$/;
const MOST_KM = 99_999;

/** @param {string} filter */
const conditionsOf = (filter) => filter.split(/\s+and\s+/i).filter(Boolean);

/**
 * @param {string} filter
 * @param {string} offered
 */
export const includes = (filter, offered) =>
  conditionsOf(offered).every((each) => conditionsOf(filter).includes(each));

/**
 * @param {string} filter
 * @param {string[]} others
 */
export function without(filter, others) {
  const gone = others.flatMap(conditionsOf);
  return conditionsOf(filter)
    .filter((each) => !gone.includes(each))
    .join(" and ");
}

/**
 * Takes an offered filter out, or else adds it. What else was typed stays.
 * @param {string} filter
 * @param {string} offered
 */
export function toggled(filter, offered) {
  const rest = without(filter, [offered]);
  return includes(filter, offered) ? rest : [rest, offered].filter(Boolean).join(" and ");
}

/**
 * The two distances in km, of which one may be empty. Null if the part is no range.
 * @param {string} part
 */
export function rangeOf(part) {
  const [, from = "", to = ""] = part.match(RANGE) ?? [];
  return from || to ? [from, to] : null;
}

/** @param {string[]} typed Two distances in km. With neither, the range is the whole way. */
export function rangeText(typed) {
  const [from, to] = typed.map((text) => {
    const km = Math.min(Math.round(parseFloat(text) * 10) / 10, MOST_KM);
    return km >= 0 ? `${km}km` : "";
  });
  return `${from || (to ? "" : "0km")}..${to}`;
}

/**
 * The keys of an address or a request.
 * @param {string} part
 */
export const partKeys = (part) =>
  rangeOf(part) ? { near: "", between: part } : { near: part, between: "" };

/** @param {string} part */
export function partWords(part) {
  const [from, to] = rangeOf(part) ?? [];
  if (from && to) return `between ${from} and ${to} km`;
  if (from || to) return from ? `after ${from} km` : `within ${to} km`;
  return part && `near the ${part}`;
}
