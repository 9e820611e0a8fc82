import { byId, html } from "./dom.js";

const NEWS_MILLIS = 6000;
const ERROR_MILLIS = 15_000;
const MAX_NOTICES = 24;

/**
 * Shows a line at the foot of the screen for a while, or until it is clicked.
 * @param {string} text
 */
export function notify(text, isError = false) {
  const list = byId("toast");
  const notice = html("p", { class: isError ? "error" : "" }, text);
  const remove = () => {
    notice.remove();
    list.hidden = list.childElementCount === 0;
  };
  [...list.children].find((each) => each.textContent === text)?.remove();
  list.append(notice);
  if (list.childElementCount > MAX_NOTICES) list.firstElementChild?.remove();
  list.hidden = false;
  list.scrollTop = list.scrollHeight;
  notice.onclick = remove;
  setTimeout(remove, isError ? ERROR_MILLIS : NEWS_MILLIS);
}
