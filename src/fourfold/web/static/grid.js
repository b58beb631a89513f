// The table of counts: its totals, its strata, and a whole group typed into one cell.
"use strict";

const cellsOf = (table) => all("[name=cell]", table);

function wholeNumber(text) {
  const plain = text.trim();
  return /^(\d+|[1-9]\d{0,2}([\s,.']\d{3})+)$/.test(plain) ? Number(plain.replace(/\D/g, "")) : NaN;
}

function showTotals() {
  for (const table of all(".grid")) {
    const cells = cellsOf(table).map((input) => wholeNumber(input.value || input.placeholder));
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
  cellsOf(table).forEach((input) => (input.placeholder = ""));
  for (const input of cellsOf(table)) {
    input.ariaInvalid = null;
    input.ariaLabel = words("inStratum", { cell: input.ariaLabel, number });
  }
  byId("strata").append(table);
  showTotals();
  return table;
}

// 243/4678 in a cell becomes that cell and its total, once the cell is left. The server already reads it so.
function spread(cell) {
  const table = cell.closest(".grid");
  const cells = cellsOf(table);
  const { groups, holds } = byId("strata").dataset;
  const place = cells.indexOf(cell);
  const group = JSON.parse(groups).find((pair) => (holds === "time" ? pair[0] === place : pair.includes(place)));
  const [count, total, more] = cell.value.split("/").map((each) => each.trim());
  if (!group || !count || !total || more !== undefined) return;
  const other = cells[group.find((each) => each !== place)];
  if (holds === "time") other.value = total;
  else if (wholeNumber(total) >= wholeNumber(count)) {
    table.querySelector(`[data-sum="${group.join(" ")}"]`).value = total;
    other.value = "";
  } else return;
  cell.value = count;
  changed();
}

showTotals();
byId("strata").addEventListener("input", showTotals);
byId("strata").addEventListener("change", ({ target }) => target.name === "cell" && spread(target));
form.addEventListener("answered", showTotals);
byId("add-stratum")?.addEventListener("click", () => cellsOf(addStratum())[0].focus());
