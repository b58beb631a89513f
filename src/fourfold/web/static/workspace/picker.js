// The one searchable list of variables. It opens under whichever field is being filled in.
import { insertIntoFormula } from "./formula.js";

const MOST_SHOWN = 300;
const list = byId("variable-list");
let variables = [];
let openId = "";
let active = 0;

const bare = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replaceAll("đ", "d");
const chosenIn = (picker) => all("[type=hidden]", picker).map((each) => each.value);

function matches(search) {
  const picker = search.closest(".picker");
  const typed = bare(search.value.trim());
  const every = picker.dataset.every ? [{ name: "all", title: words(picker.dataset.every), about: "" }] : [];
  const chosen = chosenIn(picker);
  const isExact = (each) => [each.name, each.title].map(bare).includes(typed);
  return [...every, ...variables]
    .filter((each) => !chosen.includes(each.name) && bare(`${each.title} ${each.name}`).includes(typed))
    .sort((one, other) => isExact(other) - isExact(one))
    .slice(0, MOST_SHOWN);
}

function option(variable, place) {
  const item = made("li", { id: `variable-${place}`, textContent: variable.title, role: "option" });
  item.dataset.name = variable.name;
  item.setAttribute("aria-selected", place === active);
  const name = variable.name === variable.title || !variable.about ? "" : variable.name;
  item.append(made("span", { textContent: [name, variable.about].filter(Boolean).join(" · ") }));
  return item;
}

function open(search) {
  const found = matches(search);
  openId = search.id;
  active = Math.max(Math.min(active, found.length - 1), 0);
  list.replaceChildren(...found.map(option));
  if (!found.length) list.append(made("li", { textContent: words("noMatch"), role: "option", ariaDisabled: "true" }));
  search.after(list);
  list.hidden = false;
  search.setAttribute("aria-expanded", "true");
  search.setAttribute("aria-activedescendant", found.length ? `variable-${active}` : "");
  list.children[active].scrollIntoView({ block: "nearest" });
}

export function closePicker() {
  byId(openId)?.setAttribute("aria-expanded", "false");
  byId(openId)?.removeAttribute("aria-activedescendant");
  openId = "";
  list.hidden = true;
  document.body.append(list);
}

export function offerVariables(found) {
  variables = found;
  const search = byId(openId);
  if (search && search === document.activeElement) open(search);
  else closePicker();
}

function changed(picker) {
  const signal = made("input", { type: "hidden", name: "changed", disabled: true });
  picker.append(signal);
  signal.dispatchEvent(new Event("input", { bubbles: true }));
  signal.remove();
}

function pick(search, name) {
  const picker = search.closest(".picker");
  const { keyword, several } = picker.dataset;
  search.value = "";
  active = 0;
  if (!keyword) {
    closePicker();
    return insertIntoFormula(/^\p{L}[\p{L}\d_]*$/u.test(name) ? name : `"${name.replaceAll('"', '""')}"`);
  }
  const isOneMore = several && name !== "all" && !chosenIn(picker).includes("all");
  if (!isOneMore) for (const chip of all(".chip, [type=hidden]", picker)) chip.remove();
  search.before(made("input", { type: "hidden", name: keyword, value: name }));
  if (several && name !== "all") open(search);
  else closePicker();
  changed(picker);
}

document.addEventListener("input", ({ target }) => {
  if (!target.matches("[role=combobox]")) return;
  active = 0;
  open(target);
});
// The search keeps the focus while its list is used.
list.addEventListener("mousedown", (event) => event.preventDefault());
document.addEventListener("click", ({ target }) => {
  const name = target.closest("[role=option]")?.dataset.name;
  if (name !== undefined) return pick(byId(openId), name);
  if (list.contains(target)) return;
  closePicker();
  if (target.matches("[role=combobox]")) {
    active = 0;
    open(target);
  } else if (target.matches(".chip button")) {
    const picker = target.closest(".picker");
    picker.querySelector("[role=combobox]").focus();
    target.closest(".chip").remove();
    changed(picker);
  }
});
document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (!target.matches("[role=combobox]")) return;
  if (key === "Escape" || key === "Tab") return closePicker();
  if (!["ArrowDown", "ArrowUp", "Enter"].includes(key)) return;
  event.preventDefault();
  const name = openId === target.id ? list.children[active]?.dataset.name : undefined;
  if (key === "Enter" && name !== undefined) return pick(target, name);
  active = openId === target.id ? active + (key === "ArrowUp" ? -1 : 1) : 0;
  open(target);
});
