// Pasting a table from a spreadsheet. A table that goes in upside down turns the result round, so labels that are not
// plainly in the grid's order are read back as a question first.
"use strict";

const NUMBER = /^\d[\d\s,.']*$/;
const TOTAL = /^(totals?|n|all|sum|total[ei]|tổng( số| cộng)?)$/i;
const FIRST = { rows: /^(yes|y|\+|exposed|treated|treatment|drug|intervention|ate)$/i, columns: /^(yes|y|\+|cases?|events?|ill|sick|diseased?|dead|died|outcome)$/i };
const SECOND = /^(no|n|-|no[nt]?[ -].*|did not.*|unexposed|controls?|placebo|well|healthy|alive)$/i;
let unplaced;

// The numbers of a pasted block without its totals, and its labels; or null if it is not two columns of numbers.
function readBlock(text) {
  const lines = text.split(/\r\n?|\n/).map((line) => line.split(text.includes("\t") ? "\t" : /[ ;]+/).map((cell) => cell.trim()));
  let body = lines.filter((cells) => cells.some((cell) => NUMBER.test(cell)));
  if (!body.length) return null;
  const numbers = (cells) => cells.filter((cell) => NUMBER.test(cell));
  const adds = (a, b, total) => wholeNumber(a) + wholeNumber(b) === wholeNumber(total);
  if (body.length === 3 && [0, 1].every((column) => adds(...body.map((cells) => numbers(cells)[column])))) body.pop();
  let rows = body.map(numbers);
  if (rows.every((row) => row.length === 3 && adds(...row))) rows = rows.map((row) => row.slice(0, 2));
  if (!rows.every((row) => row.length === 2)) return null;
  const header = lines[lines.indexOf(body[0]) - 1];
  const first = body[0].findIndex((cell) => NUMBER.test(cell)) - Math.max(body[0].length - (header?.length ?? 0), 0);
  let columns = header?.slice(Math.max(first, 0)).filter(Boolean).slice(0, 2);
  const labels = body.slice(0, 2).map((cells) => cells.slice(0, cells.findIndex((cell) => NUMBER.test(cell))).filter(Boolean).pop());
  // Cases beside their total, as in a table of attack rates.
  const isShare = (cells, [a, b]) => cells.some((cell) => cell.endsWith("%") && Math.abs(parseFloat(cell.replace(",", ".")) - (100 * wholeNumber(a)) / wholeNumber(b)) < 0.6);
  const ofTotal = (TOTAL.test(columns?.[1] ?? "") && !/^y$/i.test(columns[0])) || body.every((cells, place) => isShare(cells, rows[place]));
  if (ofTotal && document.querySelector("[data-sum='0 1']")) {
    rows = rows.map(([a, total]) => [a, String(wholeNumber(total) - wholeNumber(a))]);
    columns &&= [columns[0], words("not", { label: columns[0] })];
  }
  return { rows, ofTotal, labels: { rows: labels.every(Boolean) && labels.length === 2 ? labels : null, columns: columns?.length === 2 ? columns : null } };
}

function ownLabels(side) {
  return all(side === "rows" ? ".grid tbody th" : ".grid thead th").slice(0, 2).map((cell) => cell.textContent);
}

function inOrder(side, labels) {
  const same = (label, place) => label.toLowerCase() === ownLabels(side)[place].toLowerCase();
  return !labels || labels.every(same) || (FIRST[side].test(labels[0]) && SECOND.test(labels[1]));
}

function place({ rows, start, ofTotal }) {
  while (all("[name=cell]").length < start + 2 * rows.length) addStratum();
  rows.flat().forEach((value, offset) => (all("[name=cell]")[start + offset].value = value));
  byId("placing").hidden = true;
  byId("pasted").textContent = words(ofTotal ? "pastedTotals" : "pasted");
  all("[name=sum]").forEach((total) => (total.value = ""));
  showTotals();
  changed();
}

function ask(block) {
  unplaced = block;
  const readings = ["rows", "columns"].flatMap((side) => (block.labels[side] ?? []).map((label, at) => words("as", { label, meaning: ownLabels(side)[at] })));
  byId("pasted").textContent = words("take", { readings: readings.join(", ") });
  byId("placing").hidden = false;
}

function rearranged(block, how) {
  const { rows, labels } = block;
  const pair = (at) => rows.slice(at - (at % 2), at - (at % 2) + 2);
  if (how === "rows") return { ...block, rows: rows.map((_, at) => pair(at)[1 - (at % 2)]), labels: { ...labels, rows: labels.rows?.toReversed() } };
  if (how === "columns") return { ...block, rows: rows.map((row) => row.toReversed()), labels: { ...labels, columns: labels.columns?.toReversed() } };
  return { ...block, rows: rows.map((_, at) => pair(at).map((row) => row[at % 2])), labels: { rows: labels.columns, columns: labels.rows } };
}

byId("strata").addEventListener("paste", (event) => {
  if (event.target.name !== "cell") return;
  const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
  if (!/[\t\n\r]/.test(text)) return;
  event.preventDefault();
  const block = readBlock(text);
  const size = block?.rows.length;
  if (!(size === 1 || size === 2 || (size % 2 === 0 && byId("strata").dataset.strata === "1"))) {
    byId("placing").hidden = true;
    byId("pasted").textContent = words("notPasted");
    return;
  }
  const at = all("[name=cell]").indexOf(event.target);
  block.start = at - (at % (size === 1 ? 2 : 4));
  if (size === 1 || (inOrder("rows", block.labels.rows) && inOrder("columns", block.labels.columns))) return place(block);
  ask(block);
  byId("placing").querySelector("button").focus();
});

byId("placing").addEventListener("click", ({ target }) => {
  if (target.value === "keep") place(unplaced);
  else if (target.value) ask(rearranged(unplaced, target.value));
});
