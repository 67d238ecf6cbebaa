"use strict";
const all = (selector) => [...document.querySelectorAll(selector)];

// Contents: always at hand on a wide screen, and folded away on a narrow one.
const contents = document.querySelector("nav details");
const wide = matchMedia("(min-width: 68rem)");
const fold = () => (contents.open = wide.matches);
fold();
wide.addEventListener("change", fold);
const places = all("nav a").map((link) => [link, document.getElementById(link.getAttribute("href").slice(1))]);
for (const [link] of places) link.addEventListener("click", fold);
addEventListener("scroll", () => {
  const here = places.findLast(([, heading]) => heading.getBoundingClientRect().top < innerHeight / 3);
  for (const place of places) place[0].ariaCurrent = place === here ? "true" : null;
});

// The subject, which the address keeps.
const picker = document.getElementById("subject");
if (picker) {
  const show = () => {
    for (const item of all("[data-subject]")) item.hidden = picker.value !== "" && item.dataset.subject !== picker.value;
  };
  const address = new URL(location);
  const asked = address.searchParams.get("subject");
  if ([...picker.options].some((option) => option.value === asked)) {
    picker.value = asked;
    show();
  }
  picker.addEventListener("change", () => {
    // Subjects' figures differ in height, and the reader should stay at the same one.
    const current = all("section, h2").find((part) => part.getBoundingClientRect().bottom > innerHeight / 3);
    const before = current?.getBoundingClientRect().top;
    show();
    if (current) {
      const { top, height } = current.getBoundingClientRect();
      scrollBy(0, top - (before + height > innerHeight / 3 ? before : 0));
    }
    address.hash = location.hash;
    address.searchParams.set("subject", picker.value);
    history.replaceState(null, "", address);
  });
}

// A figure, enlarged.
const dialog = document.querySelector("dialog");
const zoom = document.getElementById("zoom");
zoom.addEventListener("click", () => (zoom.ariaPressed = String(zoom.ariaPressed !== "true")));
document.addEventListener("click", (event) => {
  const image = event.target.closest(".picture")?.querySelector("img");
  if (!image || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const frame = dialog.querySelector("div");
  document.getElementById("enlarged").textContent = image.alt;
  frame.replaceChildren(image.cloneNode());
  zoom.ariaPressed = "false";
  dialog.showModal();
  frame.scrollTo(0, 0);
});

// A figure that never came into view would otherwise be missing on paper.
addEventListener("beforeprint", () => {
  for (const image of all(".item:not([hidden]) img")) image.loading = "eager";
});
