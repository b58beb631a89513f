// Conditions and bands from lists. Each builder writes into its field, after whatever was typed there.
"use strict";

const COLUMNS = JSON.parse(byId("columns")?.textContent ?? "[]");
const columnOf = (row) => COLUMNS.find((each) => each.name === row.querySelector(".column").value);
const written = (value) => (/^[\p{L}\d][\p{L}\d_.-]*$/u.test(value) && !/^(and|or|not|has)$/i.test(value) ? value : `"${value.replaceAll('"', '""')}"`);
const blankBox = (column) => all("[name=blank_as_no]").find((box) => box.value === column.name);
const TESTS = all(".test option", byId("rule")?.content ?? made("p"));

function arrangeRule(row, changedPart) {
  const [test, listed, free, blank] = [".test", ".listed", ".free", ".blank"].map((name) => row.querySelector(name));
  const column = columnOf(row);
  [test, listed, free, blank].forEach((part) => (part.hidden = !column));
  if (!column) return;
  if (changedPart.matches(".column")) test.replaceChildren(...TESTS.filter((each) => each.dataset.kinds.split(" ").includes(column.kind)).map((each) => each.cloneNode(true)));
  if (changedPart.matches(".column") && column.answers.length) test.value = "has";
  const isFlag = ["yes", "no"].includes(test.value);
  const isListed = ["=", "!=", "has"].includes(test.value) && column.values.length > 0 && column.kind !== "dates" && (test.value === "has" ? column.answers.length > 0 : !column.hasMore);
  [listed.hidden, free.hidden, blank.hidden] = [!isListed, isFlag || isListed, !column.hasBlanks];
  if (changedPart.matches(".column, .test")) {
    const values = test.value === "has" && column.answers.length ? column.answers.map((each) => [each, each]) : column.values;
    listed.replaceChildren(...values.map(([value, textContent]) => made("option", { value, textContent })));
    free.type = { dates: "date", numbers: "number" }[column.kind] ?? "text";
  }
  if (changedPart.matches(".blank input")) blankBox(column).checked = changedPart.checked;
  blank.firstElementChild.checked = blankBox(column).checked;
}

function ruleText(row) {
  const column = columnOf(row);
  const test = row.querySelector(".test").value;
  if (!column || !test) return "";
  if (test === "yes" || test === "no") return test === "yes" ? column.written : `not ${column.written}`;
  // Three decimals could also be read as thousands.
  const value = row.querySelector(":is(.listed, .free):not([hidden])").value.replace(/^-?[1-9]\d{0,2}\.\d{3}$/, "$&0");
  return value && `${column.written} ${test} ${written(value)}`;
}

// An "or" goes with the rule above it, so the whole is every group, and any rule in each.
function conditionText(typed, rows) {
  const groups = typed ? [[/\bor\b/i.test(typed) && rows.some(ruleText) ? `(${typed})` : typed]] : [];
  for (const row of rows.filter(ruleText)) {
    if (row.querySelector(".joint").value === "or" && groups.length) groups.at(-1).push(ruleText(row));
    else groups.push([ruleText(row)]);
  }
  return groups.map((rules) => (rules.length > 1 && groups.length > 1 ? `(${rules.join(" or ")})` : rules.join(" or "))).join(" and ");
}

function arrangeBand(row) {
  const cuts = row.querySelector(".cuts");
  cuts.hidden = Boolean(row.querySelector(".cutting").value);
  if (cuts.lastElementChild.value) cuts.append(Object.assign(cuts.lastElementChild.cloneNode(), { value: "" }));
}

function bandsText(typed, rows) {
  const lines = rows.filter(columnOf).map((row) => {
    const cuts = [...new Set(all(".cuts input", row).filter((each) => each.value).map((each) => Number(each.value)))].sort((a, b) => a - b);
    const how = row.querySelector(".cutting").value || cuts.map((cut) => String(cut).replace(/\.\d{3}$/, "$&0")).join(",");
    return how && `${columnOf(row).name}=${how}`;
  });
  return [typed, ...lines].filter(Boolean).join("\n");
}

function build(builder, field, template, columns, arrange, compose) {
  const list = builder.querySelector("ol");
  let typed = field.value.trim();
  function write() {
    list.classList.toggle("follows", Boolean(typed));
    field.value = compose(typed, [...list.children]);
    changed();
  }
  field.addEventListener("input", () => {
    typed = field.value.trim();
    list.replaceChildren();
  });
  builder.addEventListener("input", ({ target }) => {
    if (target.matches(".finder")) return;
    arrange(target.closest("li"), target);
    write();
  });
  builder.addEventListener("click", ({ target }) => {
    if (target.matches(".less")) {
      target.closest("li").remove();
      builder.querySelector(".more").focus();
    } else if (target.matches(".more")) {
      const row = template.content.firstElementChild.cloneNode(true);
      row.querySelector(".column").append(...columns.map(({ name }) => made("option", { value: name, textContent: name })));
      list.append(row);
      arrange(row, row);
      row.querySelector(".finder, .column").focus();
    } else return;
    write();
  });
}

for (const builder of all("[data-condition]")) build(builder, byId(builder.dataset.condition), byId("rule"), COLUMNS.filter((each) => each.kind !== "empty"), arrangeRule, conditionText);
if (byId("banding")) build(byId("banding"), byId("bands"), byId("band"), COLUMNS.filter((each) => ["numbers", "varied"].includes(each.kind)), arrangeBand, bandsText);
