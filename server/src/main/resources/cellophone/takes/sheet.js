// Sorts the cards of a contact sheet. Each has its keys in the order of the menu's options.
const sheet = document.querySelector("main");
const menu = document.querySelector("select");
const rising = document.querySelector("input");

if (sheet && menu && rising) {
  const cards = [...sheet.querySelectorAll("article")];

  /** @param {HTMLElement} card */
  const key = (card) => Number(card.dataset.keys?.split(" ")[menu.selectedIndex]);

  const sort = () => {
    const sign = rising.checked ? 1 : -1;
    sheet.append(...[...cards].sort((one, other) => sign * (key(one) - key(other))));
  };

  for (const control of [menu, rising]) {
    control.addEventListener("change", () => {
      sort();
      if (sheet.getBoundingClientRect().top < 0) sheet.scrollIntoView();
    });
  }
  // A reload or the back button may bring the controls back as they were left.
  addEventListener("pageshow", () => setTimeout(sort));
}
