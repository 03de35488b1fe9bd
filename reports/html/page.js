"use strict";
const form = document.getElementById("filter");
const items = [...document.querySelectorAll(".item")];
const texts = new Map();

// The frames of passed tests would match nearly any search, so they are left out.
function searchableText(item) {
  if (!texts.has(item)) {
    const parts = [...item.children].filter((child) => !child.matches(".exchanges"));
    texts.set(item, parts.map((part) => part.textContent).join(" ").toLowerCase());
  }
  return texts.get(item);
}

function applyFilter() {
  const words = form.elements.search.value.toLowerCase().split(/\s+/);
  const kinds = [...form.querySelectorAll(":checked")].map((box) => box.value);
  for (const item of items) {
    item.hidden = !kinds.includes(item.dataset.kind) ||
      !words.every((word) => searchableText(item).includes(word));
  }
  const shown = items.filter((item) => !item.hidden).length;
  form.elements.shown.value = `${shown} of ${items.length} shown`;
}

if (form) {
  form.hidden = false;
  form.addEventListener("input", applyFilter);
  form.addEventListener("submit", (event) => event.preventDefault());
  applyFilter();
}

// Paper cannot be clicked: print the evidence of each finding opened.
addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll(".finding details, dd details")) {
    details.open = true;
  }
});
