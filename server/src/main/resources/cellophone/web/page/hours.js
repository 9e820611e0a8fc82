/**
 * Times are in ISO 8601 with the gallery's offset. `next` is empty if nothing will change by itself.
 * @typedef {{open: boolean, held: boolean, next: string, now: string}} Hours
 */

const DAY_MILLIS = 86_400_000;

/**
 * When it next opens or closes, by the gallery's clock and not the browser's.
 * @param {Hours} hours
 * @param {"short" | "long"} names of days and months
 */
export function describeHours({ open, next, now }, names) {
  if (!next) return "";
  const date = Date.parse(next.slice(0, 10));
  const days = (date - Date.parse(now.slice(0, 10))) / DAY_MILLIS;
  const time = next.slice(11, 16);
  const verb = open ? "closes" : "opens";
  if (days === 1 && time === "00:00") return `${verb} at midnight`;
  const named = new Date(date).toLocaleDateString("en-GB", {
    timeZone: "UTC",
    weekday: names,
    ...(days > 6 && { day: "numeric", month: names }),
  });
  return `${verb} ${days === 0 ? "" : days === 1 ? "tomorrow " : `on ${named} `}at ${time}`;
}
