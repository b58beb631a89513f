// A file's page: opening and closing the file, and finding among its columns.
"use strict";

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// A search box narrows the list just after it. What is already chosen stays in view.
function narrow(finder) {
  const list = finder.nextElementSibling;
  const matches = (item) => folded(item.textContent).includes(folded(finder.value.trim()));
  for (const item of list.children) item.hidden = !(matches(item) || item.matches(":checked, :has(:checked), [value='']"));
  if (list.matches("select")) list.size = finder.value.trim() ? Math.min(Math.max(all(":scope > :not([hidden])", list).length, 2), 7) : 0;
}

function endSearch(list) {
  const finder = list.previousElementSibling;
  if (!finder?.matches(".finder")) return;
  finder.value = "";
  narrow(finder);
}

takeFiles(async (identifier) => {
  const old = form.elements.data?.value;
  if (old && old !== keptReport().data) await forget(old);
  location.assign(`${location.pathname}?data=${identifier}`);
});
byId("forget")?.addEventListener("click", () => forget(form.elements.data.value).then(() => location.assign(location.pathname)));
form.addEventListener("input", ({ target }) => {
  if (target.matches(".finder")) narrow(target);
  // "Every column" and particular columns exclude each other.
  if (["exposure", "columns"].includes(target.name) && target.checked) all(`[name=${target.name}]`).forEach((box) => (box.checked &&= (box.value === "all") === (target.value === "all")));
});
form.addEventListener("click", ({ target }) => target.matches("option") && endSearch(target.parentElement));
form.addEventListener("keydown", (event) => event.key === "Enter" && event.target.matches(".finder, .builder input") && event.preventDefault());
// Another sheet, block or encoding means other columns, so the lists of them are made afresh.
for (const name of ["sheet", "cell_range", "encoding"]) byId(name)?.addEventListener("change", () => location.assign(`${location.pathname}?${query()}`));
