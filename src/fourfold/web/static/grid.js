// The table of counts: its totals, its strata, and a whole group typed into one cell.
"use strict";

const cellsOf = (table) => all("[name=cell]", table);

function wholeNumber(text) {
  const plain = text.trim();
  return /^(\d+|[1-9]\d{0,2}([\s,.']\d{3})+)$/.test(plain) ? Number(plain.replace(/\D/g, "")) : NaN;
}

function showTotals() {
  for (const table of all(".grid")) {
    const cells = cellsOf(table).map((input) => wholeNumber(input.value));
    for (const total of all("[data-sum]", table)) {
      const sum = total.dataset.sum.split(" ").reduce((so, place) => so + cells[place], 0);
      total[total.matches("input") ? "placeholder" : "textContent"] = Number.isNaN(sum) ? "" : sum.toLocaleString(LANGUAGE, { useGrouping: "always" });
    }
  }
}

function addStratum() {
  const table = document.querySelector(".grid").cloneNode(true);
  const number = all(".grid").length + 1;
  table.querySelector("caption span").textContent = number;
  all("input", table).forEach((input) => (input.value = ""));
  for (const input of cellsOf(table)) {
    input.ariaInvalid = null;
    input.ariaLabel = words("inStratum", { cell: input.ariaLabel, number });
  }
  byId("strata").append(table);
  showTotals();
  return table;
}

// The server already reads 243/4678 as both cells. This shows it so, once the cell is left.
function spread(cell) {
  const cells = cellsOf(cell.closest(".grid"));
  const { groups, holds } = byId("strata").dataset;
  const group = JSON.parse(groups).flatMap((pair) => (holds === "time" ? [pair] : [pair, [pair[1], pair[0]]])).find(([first]) => cells[first] === cell);
  const [count, total, more] = cell.value.split("/").map((each) => each.trim());
  if (!group || !count || !total || more !== undefined) return;
  const rest = holds === "time" ? total : wholeNumber(total) - wholeNumber(count);
  if (holds !== "time" && !(rest >= 0)) return;
  [cell.value, cells[group[1]].value] = [count, rest];
  showTotals();
  changed();
}

// So too a cell that a total gives. The total is then cleared, and shows the sum again.
function complete(table) {
  const cells = cellsOf(table);
  const totals = all("[name=sum]", table);
  for (const total of [...totals, ...totals]) {
    const line = total.dataset.sum.split(" ").map((place) => cells[place]);
    const empty = line.filter((cell) => !cell.value.trim());
    const rest = line.reduce((left, cell) => left - (empty.includes(cell) ? 0 : wholeNumber(cell.value)), wholeNumber(total.value));
    if (empty.length === 1 && rest >= 0) empty[0].value = rest;
    else if (empty.length || rest !== 0) continue;
    total.value = "";
    changed();
  }
  showTotals();
}

showTotals();
byId("strata").addEventListener("input", showTotals);
byId("strata").addEventListener("change", ({ target }) => {
  if (target.name === "cell") spread(target);
  complete(target.closest(".grid"));
});
byId("add-stratum")?.addEventListener("click", () => cellsOf(addStratum())[0].focus());
